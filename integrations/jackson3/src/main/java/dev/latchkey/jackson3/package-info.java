/** Lets Jackson 3 write and read a {@code Mutex} or an {@code RwLock}. */
@NullMarked
package dev.latchkey.jackson3;

import org.jspecify.annotations.NullMarked;
