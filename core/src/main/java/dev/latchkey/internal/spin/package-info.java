/** What the waits that poll share. It is not exported. */
@NullMarked
package dev.latchkey.internal.spin;

import org.jspecify.annotations.NullMarked;
