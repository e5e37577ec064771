/** The machine's etcd as child processes, watched through its JSON gateway. */
@NullMarked
package dev.etx.testbed.internal.etcd;

import org.jspecify.annotations.NullMarked;
