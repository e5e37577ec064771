/** Holds back what a handler answers, stores it, and sends it. */
@NullMarked
package dev.etx.appserver.internal.http.answer;

import org.jspecify.annotations.NullMarked;
