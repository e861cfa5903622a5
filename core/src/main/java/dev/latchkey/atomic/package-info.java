/** Atomic cells and cache-line padding. */
@NullMarked
package dev.latchkey.atomic;

import org.jspecify.annotations.NullMarked;
