@file:OptIn(ExperimentalContracts::class)

package dev.latchkey.kotlin

import dev.latchkey.AsyncMutex
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.CoroutineDispatcher
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.withContext
import java.util.concurrent.CompletableFuture
import kotlin.contracts.ExperimentalContracts
import kotlin.contracts.InvocationKind
import kotlin.contracts.contract
import kotlin.coroutines.ContinuationInterceptor
import kotlin.coroutines.CoroutineContext

// A file of its own, since nothing else may need kotlinx.coroutines.

/**
 * Suspends until it is the caller's turn, and then applies [block] to the value, in the caller's context. The block may
 * suspend, and the mutex stays held until it returns or throws. A caller that is cancelled before its turn leaves the queue.
 *
 * It is not reentrant: a block that waits for the same mutex never ends. If the caller cannot be resumed in its turn,
 * because its dispatcher throws or the stack or heap is full, the mutex stays held. It needs `kotlinx-coroutines-core`.
 *
 * @since 1.2
 */
public suspend fun <T, R> AsyncMutex<T>.withLock(block: suspend (T) -> R): R {
    contract { callsInPlace(block, InvocationKind.EXACTLY_ONCE) }
    val turn = CompletableDeferred<T>()
    val blockEnded = CompletableFuture<Unit>()
    var section: CompletableFuture<Unit>? = null
    try {
        section =
            withAsync { value ->
                try {
                    turn.complete(value)
                } catch (noRoom: Throwable) {
                    if (!turn.isCompleted) throw noRoom // Otherwise the caller may have the value, so the section goes on.
                }
                blockEnded
            }
        if (!turn.isCompleted) {
            section.handle { _, rejection -> rejection?.let(turn::completeExceptionally) }
            // Resumed in place, the caller would run on inside the function above, which keeps the mutex until it returns.
            if (resumesInPlace(currentCoroutineContext())) withContext(Dispatchers.Default) { turn.join() }
        }
        return block(turn.await())
    } finally {
        // A section that has begun, or begins just now, ends. One that has not is withdrawn.
        blockEnded.complete(Unit)
        section?.complete(Unit)
    }
}

private fun resumesInPlace(context: CoroutineContext): Boolean =
    (context[ContinuationInterceptor] as? CoroutineDispatcher)?.isDispatchNeeded(context) != true
