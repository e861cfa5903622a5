package dev.latchkey;

import dev.latchkey.locks.ParkingLock;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.concurrent.locks.Lock;

/** The backing of {@link Mutex#padded}, which keeps the word here, alone on its cache line. */
@SuppressWarnings("unused") // The padding. The JVM keeps fields of one size in the order of their declaration.
final class PaddedWord extends OwnWord {
    static final AtomicLongFieldUpdater<PaddedWord> WORD = AtomicLongFieldUpdater.newUpdater(PaddedWord.class, "word");

    private long p00, p01, p02, p03, p04, p05, p06, p07, p08, p09, p10, p11, p12, p13, p14, p15;
    private long p16, p17, p18, p19, p20, p21, p22, p23, p24, p25, p26, p27, p28, p29, p30, p31;
    volatile long word;
    private long q00, q01, q02, q03, q04, q05, q06, q07, q08, q09, q10, q11, q12, q13, q14, q15;
    private long q16, q17, q18, q19, q20, q21, q22, q23, q24, q25, q26, q27, q28, q29, q30, q31;

    @Override
    long word(Mutex<?> mutex) {
        return word;
    }

    @Override
    boolean compareAndSet(Mutex<?> mutex, long expected, long value) {
        return WORD.compareAndSet(this, expected, value);
    }

    @Override
    Line newLine(Mutex<?> mutex) {
        return new PaddedLine(mutex, this);
    }

    @Override
    public Lock serialForm() {
        return ParkingLock.padded();
    }

    private static final class PaddedLine extends Line {
        private final PaddedWord cell;

        PaddedLine(Mutex<?> mutex, PaddedWord cell) {
            super(mutex);
            this.cell = cell;
        }

        @Override
        public long get() {
            return cell.word;
        }

        @Override
        public boolean compareAndSet(long expected, long value) {
            return WORD.compareAndSet(cell, expected, value);
        }
    }
}
