package dev.latchkey.kotlin

import dev.latchkey.KeyedLock
import dev.latchkey.Mutex
import dev.latchkey.PoisonMutex
import dev.latchkey.RwLock
import dev.latchkey.diagnostics.NonBlocking
import dev.latchkey.locks.ParkingReadWriteLock
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.Test
import org.junit.jupiter.api.assertThrows
import java.io.IOException
import java.util.concurrent.CountDownLatch
import kotlin.concurrent.thread

class LatchkeyTest {
    @Test
    fun blocksRunUnderTheLockAndReleaseOnAThrow() {
        val count = Mutex.of(1)
        val seen: Int
        count.withLock { seen = it }
        assertThat(seen).isOne()
        assertThat(count.withLock { count.isLocked }).isTrue()
        assertThat(count.updateAndGet { it + 1 }).isEqualTo(2)
        assertThrows<IOException> { count.updateAndGet { throw IOException() } }
        count.lock().use { it.value += 1 }
        assertThat(count.unguarded()).isEqualTo(3)
        assertThat(Mutex.of<String?>(null).withLock { it }).isNull()
    }

    @Test
    fun scopedTaskSatisfiesAWaiter() {
        val jobs = Mutex.of(ArrayDeque<String>())
        val job =
            scoped {
                spawn { jobs.withLock { it.add("build") } }
                fork { jobs.withLockWhen({ it.isNotEmpty() }) { it.removeFirst() } }.join()
            }
        assertThat(job).isEqualTo("build")
    }

    @Test
    fun readAndWriteHoldTheirModes() {
        val raw = ParkingReadWriteLock()
        val names = RwLock.of(mutableListOf("first"), raw)
        assertThat(names.write { it.add("second") && raw.isWriteLocked }).isTrue()
        assertThat(names.read { it.size to raw.readHoldCount }).isEqualTo(2 to 1)
        assertThat(names.read().use { it.value.size }).isEqualTo(2)
    }

    @Test
    fun writeInsideReadGivesTheReadsUpForAWhile() {
        val lock = ParkingReadWriteLock()
        lock.read {
            lock.read {
                assertThat(lock.write { lock.readHoldCount to lock.writeHoldCount }).isEqualTo(0 to 1)
                assertThrows<IOException> { lock.write { throw IOException() } }
                assertThat(lock.readHoldCount).isEqualTo(2)
            }
        }
        assertThat(lock.write { lock.read { lock.write { lock.readHoldCount } } }).isOne()
        assertThat(lock.toString()).endsWith("[Write locks = 0, Read locks = 0]")
    }

    @Test
    fun writeThatIsRefusedKeepsTheReads() {
        val lock = ParkingReadWriteLock()
        val reading = CountDownLatch(1)
        val done = CountDownLatch(1)
        val rival =
            thread(isDaemon = true) {
                lock.read {
                    reading.countDown()
                    done.await()
                }
            }
        reading.await()
        lock.read {
            lock.read {
                assertThrows<IllegalStateException> { NonBlocking.run<Exception> { lock.write { } } }
                assertThat(lock.readHoldCount).isEqualTo(2)
            }
        }
        done.countDown()
        rival.join()
        assertThat(lock.toString()).endsWith("[Write locks = 0, Read locks = 0]")
    }

    @Test
    fun keysAndPoison() {
        val users = KeyedLock.create<String>()
        assertThat(users.withLock("key") { users.isLocked("key") }).isTrue()
        assertThat(users.size()).isZero()
        val fragile = PoisonMutex.of(1)
        assertThat(fragile.withLock { it + 1 }).isEqualTo(2)
        assertThrows<IOException> { fragile.withLock { throw IOException() } }
        assertThat(fragile.isPoisoned).isTrue()
    }
}
