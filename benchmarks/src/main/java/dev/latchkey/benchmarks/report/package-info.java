/** Runs the benchmarks side by side and writes the tables. */
@NullMarked
package dev.latchkey.benchmarks.report;

import org.jspecify.annotations.NullMarked;
