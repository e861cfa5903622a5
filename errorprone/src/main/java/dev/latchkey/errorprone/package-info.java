/** Error Prone checks for code that uses Latchkey. */
@NullMarked
package dev.latchkey.errorprone;

import org.jspecify.annotations.NullMarked;
