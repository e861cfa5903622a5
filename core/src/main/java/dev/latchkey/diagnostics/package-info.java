/** Ways to find lock bugs early. */
@NullMarked
package dev.latchkey.diagnostics;

import org.jspecify.annotations.NullMarked;
