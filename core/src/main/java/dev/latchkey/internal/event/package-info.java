/** Waits for anything but a lock: a signal, a predicate, a value, a count, a token. It is not exported. */
@NullMarked
package dev.latchkey.internal.event;

import org.jspecify.annotations.NullMarked;
