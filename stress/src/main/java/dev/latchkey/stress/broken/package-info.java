/** Locks with a fault put in on purpose, which the harnesses must catch. */
@NullMarked
package dev.latchkey.stress.broken;

import org.jspecify.annotations.NullMarked;
