/** Lets Jackson 2 write and read a {@code Mutex} or an {@code RwLock}. */
@NullMarked
package dev.latchkey.jackson2;

import org.jspecify.annotations.NullMarked;
