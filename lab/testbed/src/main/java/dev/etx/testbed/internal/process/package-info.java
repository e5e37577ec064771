/** Child processes, their ports and their files, none of which outlive their use. */
@NullMarked
package dev.etx.testbed.internal.process;

import org.jspecify.annotations.NullMarked;
