/** Ways to find lock bugs, and the code that makes other threads wait. */
@NullMarked
package dev.latchkey.diagnostics;

import org.jspecify.annotations.NullMarked;
