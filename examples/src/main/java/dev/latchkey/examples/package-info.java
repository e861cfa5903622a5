/** Short programs to read and run. Each checks its own result. */
@NullMarked
package dev.latchkey.examples;

import org.jspecify.annotations.NullMarked;
