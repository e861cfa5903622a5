@file:OptIn(ExperimentalContracts::class)

package dev.latchkey.kotlin

import dev.latchkey.Guard
import dev.latchkey.KeyedLock
import dev.latchkey.KeyedMutex
import dev.latchkey.Mutex
import dev.latchkey.PoisonMutex
import dev.latchkey.ReadGuard
import dev.latchkey.RwLock
import dev.latchkey.locks.ParkingReadWriteLock
import dev.latchkey.thread.Scope
import java.util.concurrent.locks.LockSupport
import kotlin.concurrent.withLock
import kotlin.contracts.ExperimentalContracts
import kotlin.contracts.InvocationKind
import kotlin.contracts.contract

// Every block is crossinline, so a suspending call inside does not compile: it could resume on a thread that holds nothing.

/** The value behind this guard. */
public inline val <T> ReadGuard<T>.value: T
    get() = get()

/** The value behind this guard, which may be replaced. */
public inline var <T> Guard<T>.value: T
    get() = get()
    set(value) = set(value)

/** Applies [block] to the value under the lock. */
public inline fun <T, R> Mutex<T>.withLock(crossinline block: (T) -> R): R {
    contract { callsInPlace(block, InvocationKind.EXACTLY_ONCE) }
    return lock().holding { block(it.get()) }
}

/** Replaces the value with what [block] makes of it, and returns that. If it throws, the value stays. */
public inline fun <T> Mutex<T>.updateAndGet(crossinline block: (T) -> T): T {
    contract { callsInPlace(block, InvocationKind.EXACTLY_ONCE) }
    return lock().holding { guard -> block(guard.get()).also(guard::set) }
}

/** Waits until [predicate] holds for the value, as [Mutex.lockWhen] does, and then applies [block] under the lock. */
@Throws(InterruptedException::class)
public inline fun <T, R> Mutex<T>.withLockWhen(
    crossinline predicate: (T) -> Boolean,
    crossinline block: (T) -> R,
): R {
    contract { callsInPlace(block, InvocationKind.EXACTLY_ONCE) }
    return lockWhen { predicate(it) }.holding { block(it.get()) }
}

/** Applies [block] to the value under the read lock. */
public inline fun <T, R> RwLock<T>.read(crossinline block: (T) -> R): R {
    contract { callsInPlace(block, InvocationKind.EXACTLY_ONCE) }
    return read().holding { block(it.get()) }
}

/** Applies [block] to the value under the write lock. */
public inline fun <T, R> RwLock<T>.write(crossinline block: (T) -> R): R {
    contract { callsInPlace(block, InvocationKind.EXACTLY_ONCE) }
    return write().holding { block(it.get()) }
}

/** Runs [block] while holding [key]. */
public inline fun <K : Any, R> KeyedLock<K>.withLock(
    key: K,
    crossinline block: () -> R,
): R {
    contract { callsInPlace(block, InvocationKind.EXACTLY_ONCE) }
    return lock(key).holding { block() }
}

/** Applies [block] to the value under the lock. If it throws, the mutex is poisoned. */
public inline fun <T, R> PoisonMutex<T>.withLock(crossinline block: (T) -> R): R = with<R, RuntimeException> { block(it) }

// Add overloads after the released ones, whose lambdas' classes are numbered in this order and are part of the API.

/**
 * Applies [block] to the value of [key] under its lock.
 *
 * @since 1.2
 */
public inline fun <K : Any, V : Any, R> KeyedMutex<K, V>.withLock(
    key: K,
    crossinline block: (V) -> R,
): R {
    contract { callsInPlace(block, InvocationKind.EXACTLY_ONCE) }
    return lock(key).holding { block(it.get()) }
}

/** Runs [block] under the read lock. */
public inline fun <R> ParkingReadWriteLock.read(crossinline block: () -> R): R {
    contract { callsInPlace(block, InvocationKind.EXACTLY_ONCE) }
    return readLock().withLock { block() }
}

/**
 * Runs [block] under the write lock. As with `kotlin.concurrent.write`, a thread that only reads gives up its reads first
 * and has them again afterwards, so another writer may get in between. It also has them again if the write lock is refused,
 * as inside `NonBlocking`; for that it waits out any such writer, even there.
 */
public inline fun <R> ParkingReadWriteLock.write(crossinline block: () -> R): R {
    contract { callsInPlace(block, InvocationKind.EXACTLY_ONCE) }
    val reads = writeInPlaceOfReads()
    try {
        return block()
    } finally {
        readInPlaceOfWrite(reads)
    }
}

/** Takes the write lock, and returns how many reads it gave up for that. */
@PublishedApi
internal fun ParkingReadWriteLock.writeInPlaceOfReads(): Int {
    val reads = if (isWriteLockedByCurrentThread) 0 else readHoldCount
    repeat(reads) { readLock().unlock() }
    try {
        writeLock().lock()
    } catch (refused: Throwable) {
        readAgain(reads)
        throw refused
    }
    return reads
}

@PublishedApi
internal fun ParkingReadWriteLock.readInPlaceOfWrite(reads: Int) {
    try {
        readAgain(reads)
    } finally {
        writeLock().unlock()
    }
}

/** It goes by tries, which nothing refuses. Only another thread's write makes it wait. */
private fun ParkingReadWriteLock.readAgain(reads: Int) {
    repeat(reads) { while (!readLock().tryLock()) LockSupport.parkNanos(50_000) }
}

/** Runs [block] in a new [Scope], and waits for every task that is spawned in it. */
public inline fun <R> scoped(crossinline block: Scope.() -> R): R = Scope.with<R, RuntimeException> { it.block() }

/** Like `use`, which would pass the guard to a function that is not inline, and so keep the JIT from leaving it unallocated. */
@PublishedApi
internal inline fun <G : AutoCloseable, R> G.holding(block: (G) -> R): R {
    contract { callsInPlace(block, InvocationKind.EXACTLY_ONCE) }
    try {
        return block(this)
    } finally {
        close()
    }
}
