/** Loads on real libraries, to run with the agent and without it. None of them uses Latchkey. */
@NullMarked
package dev.latchkey.libraries;

import org.jspecify.annotations.NullMarked;
