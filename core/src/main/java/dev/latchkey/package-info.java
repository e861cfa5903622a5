/** Data behind a lock. Start at {@link dev.latchkey.Mutex}. */
@NullMarked
package dev.latchkey;

import org.jspecify.annotations.NullMarked;
