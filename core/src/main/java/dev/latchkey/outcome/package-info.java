/** Results that tell an error worth retrying from one that is not. */
@NullMarked
package dev.latchkey.outcome;

import org.jspecify.annotations.NullMarked;
