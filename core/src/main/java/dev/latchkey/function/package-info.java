/** Functional interfaces that may throw a checked exception. */
@NullMarked
package dev.latchkey.function;

import org.jspecify.annotations.NullMarked;
