/** JMH benchmarks. Each takes a {@code subject} parameter, so that one fork sees one kind of lock. */
@NullMarked
package dev.latchkey.benchmarks;

import org.jspecify.annotations.NullMarked;
