package dev.latchkey.kotlin

import dev.latchkey.AsyncMutex
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.CoroutineName
import kotlinx.coroutines.CoroutineStart.UNDISPATCHED
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.awaitCancellation
import kotlinx.coroutines.cancelAndJoin
import kotlinx.coroutines.currentCoroutineContext
import kotlinx.coroutines.delay
import kotlinx.coroutines.launch
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.yield
import org.assertj.core.api.Assertions.assertThat
import org.assertj.core.api.Assertions.assertThatThrownBy
import org.junit.jupiter.api.Test
import java.io.IOException
import java.util.concurrent.CompletableFuture
import java.util.concurrent.RejectedExecutionException

class SuspendingTest {
    private val log = AsyncMutex.of(mutableListOf<String>())

    @Test
    fun blockSuspendsInTheCallersContextAndStaysAlone() {
        val elsewhere = AsyncMutex.of(intArrayOf(0)) { Thread(it).start() }
        val caller = Thread.currentThread()
        runBlocking(CoroutineName("caller")) {
            repeat(20) {
                launch {
                    elsewhere.withLock { count ->
                        val seen = count[0]
                        delay(1)
                        assertThat(Thread.currentThread()).isSameAs(caller)
                        assertThat(currentCoroutineContext()[CoroutineName]?.name).isEqualTo("caller")
                        count[0] = seen + 1
                    }
                }
            }
        }
        assertThat(elsewhere.with { it[0] }.get()).isEqualTo(20)
    }

    @Test
    fun cancellationWithdrawsAWaiterAndReleasesAHolder() {
        runBlocking {
            val holder = launch(start = UNDISPATCHED) { log.withLock { awaitCancellation() } }
            val waiter = launch(start = UNDISPATCHED) { log.withLock { it.add("cancelled") } }
            assertThat(log.queueLength()).isOne()
            waiter.cancelAndJoin()
            assertThat(log.queueLength()).isZero()
            assertThat(log.isLocked).isTrue()
            holder.cancelAndJoin()
            assertThat(log.isLocked).isFalse()
            assertThat(log.withLock { it.size }).isZero()
        }
    }

    @Test
    fun cancellationBetweenTheTurnAndTheResumptionReleases() {
        runBlocking {
            val stage = CompletableFuture<Unit>()
            log.withAsync { stage }
            val waiter = launch(start = UNDISPATCHED) { log.withLock { it.add("cancelled") } }
            stage.complete(Unit)
            assertThat(log.isLocked).isTrue()
            waiter.cancelAndJoin()
            assertThat(log.withLock { it.size }).isZero()
        }
    }

    @Test
    fun throwAndRejectionReachTheCaller() {
        assertThatThrownBy { runBlocking { log.withLock { throw IOException() } } }.isInstanceOf(IOException::class.java)
        assertThat(log.isLocked).isFalse()
        val refusing = AsyncMutex.of(0) { throw RejectedExecutionException() }
        assertThatThrownBy { runBlocking { refusing.withLock { } } }.isInstanceOf(RejectedExecutionException::class.java)
    }

    @Test
    fun unconfinedCallerDoesNotKeepTheMutexAfterItsBlock() {
        runBlocking {
            val stage = CompletableFuture<Unit>()
            log.withAsync { stage }
            launch(Dispatchers.Unconfined) {
                log.withLock { it.add("") }
                assertThat(log.with { it.size }.get()).isOne()
            }
            stage.complete(Unit)
        }
    }

    @Test
    fun valueMayBeNull() {
        assertThat(runBlocking { AsyncMutex.of<String?>(null).withLock { it ?: "none" } }).isEqualTo("none")
    }

    @Test
    fun longQueueOfUnconfinedCoroutinesNeedsNoStack() {
        runBlocking {
            val go = CompletableDeferred<Unit>()
            launch(Dispatchers.Unconfined) { log.withLock { go.await() } }
            repeat(50_000) { index ->
                launch(Dispatchers.Unconfined) {
                    log.withLock {
                        if (index % 2 == 0) yield()
                        it.add("")
                    }
                }
            }
            go.complete(Unit)
        }
        assertThat(log.with { it.size }.get()).isEqualTo(50_000)
    }
}
