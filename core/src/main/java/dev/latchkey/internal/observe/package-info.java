/** Who waits for what, lock order and non-blocking regions. It is not exported. */
@NullMarked
package dev.latchkey.internal.observe;

import org.jspecify.annotations.NullMarked;
