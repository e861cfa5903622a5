/** The agent's start, options and report. Its options are its only API: no class in its jar is. */
@NullMarked
package dev.latchkey.agent.internal;

import org.jspecify.annotations.NullMarked;
