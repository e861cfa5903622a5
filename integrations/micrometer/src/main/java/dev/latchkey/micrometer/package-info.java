/** Metrics of the waits for locks, for Micrometer. */
@NullMarked
package dev.latchkey.micrometer;

import org.jspecify.annotations.NullMarked;
