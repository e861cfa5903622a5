/** The loads of the paired rounds. Each subject gets its own copy of these classes, and so its own JIT profile. */
@NullMarked
package dev.latchkey.benchmarks.loads;

import org.jspecify.annotations.NullMarked;
