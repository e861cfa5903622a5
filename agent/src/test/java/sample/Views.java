package sample;

import java.util.concurrent.locks.ReentrantReadWriteLock;

/** A program's own views, outside the included packages. They have the default serialVersionUID. */
@SuppressWarnings("serial")
final class Views {
    private Views() {}

    static final class Read extends ReentrantReadWriteLock.ReadLock {
        Read(ReentrantReadWriteLock lock) {
            super(lock);
        }
    }

    static final class Write extends ReentrantReadWriteLock.WriteLock {
        int calls;

        Write(ReentrantReadWriteLock lock) {
            super(lock);
        }

        @Override
        public void lock() {
            super.lock();
            calls++;
        }
    }
}
