/** The protocol of the parking read-write lock. It is not exported. */
@NullMarked
package dev.latchkey.internal.readwrite;

import org.jspecify.annotations.NullMarked;
