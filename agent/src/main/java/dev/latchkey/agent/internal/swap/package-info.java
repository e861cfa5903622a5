/** What a rewritten class links to. It is public so that every class can, and is no API. */
@NullMarked
package dev.latchkey.agent.internal.swap;

import org.jspecify.annotations.NullMarked;
