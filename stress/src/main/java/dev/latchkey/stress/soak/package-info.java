/** Sustained abuse of each family of locks, with random timeouts, interrupts and throws. */
@NullMarked
package dev.latchkey.stress.soak;

import org.jspecify.annotations.NullMarked;
