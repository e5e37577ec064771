/** The demo: transfers, a server killed mid-commit, and an audit. */
@NullMarked
package dev.etx.cli.internal.demo;

import org.jspecify.annotations.NullMarked;
