/** Real processes and databases under a seeded schedule of faults. */
@NullMarked
package dev.etx.verification.internal.chaos;

import org.jspecify.annotations.NullMarked;
