package dev.latchkey.examples;

import dev.latchkey.atomic.CacheLine;
import dev.latchkey.atomic.PaddedLong;
import dev.latchkey.relax.Relax;
import dev.latchkey.thread.Scope;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;

/** A ring for one producer and one consumer, whose head and tail are on separate cache lines. */
public final class PaddedQueue<T> {
    private static final int CAPACITY = 1024;

    private final AtomicReferenceArray<T> slots = new AtomicReferenceArray<>(CAPACITY);

    // Each has one writer. Its release store publishes the slot to the other side's acquiring read.
    private final PaddedLong head = PaddedLong.of(0);
    private final PaddedLong tail = PaddedLong.of(0);

    void put(T item) {
        long position = tail.getPlain();
        for (int attempt = 0; position - head.getAcquire() == CAPACITY; attempt++) {
            Relax.ADAPTIVE.relax(attempt);
        }
        slots.setPlain((int) (position % CAPACITY), item);
        tail.setRelease(position + 1);
    }

    T take() {
        long position = head.getPlain();
        for (int attempt = 0; tail.getAcquire() == position; attempt++) {
            Relax.ADAPTIVE.relax(attempt);
        }
        T item = slots.getPlain((int) (position % CAPACITY));
        head.setRelease(position + 1);
        return item;
    }

    public static void main(String[] args) {
        int items = 1_000_000;
        PaddedQueue<Integer> queue = new PaddedQueue<>();
        long inOrder = Scope.with(scope -> {
            scope.spawn(() -> IntStream.range(0, items).forEach(queue::put));
            return IntStream.range(0, items).filter(i -> queue.take() == i).count();
        });

        Verify.that(inOrder == items, "every item arrives in order");
        System.out.printf("%,d items crossed in order; a cache line here is %d bytes%n", items, CacheLine.size());
    }
}
