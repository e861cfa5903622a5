/** jcstress tests: what the real JIT and processor do with the library's access modes. */
@NullMarked
package dev.latchkey.stress;

import org.jspecify.annotations.NullMarked;
