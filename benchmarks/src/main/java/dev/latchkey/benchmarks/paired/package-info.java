/** Runs several subjects by turns in one JVM, so that each round meets one state of the machine. */
@NullMarked
package dev.latchkey.benchmarks.paired;

import org.jspecify.annotations.NullMarked;
