/** What several packages share. It is not exported, and may change in any release. */
@NullMarked
package dev.latchkey.internal;

import org.jspecify.annotations.NullMarked;
