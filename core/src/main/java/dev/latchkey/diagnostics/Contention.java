package dev.latchkey.diagnostics;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.latchkey.internal.observe.Collapsed;
import dev.latchkey.internal.observe.Profiles;
import dev.latchkey.internal.observe.SiteTable;
import dev.latchkey.internal.observe.WaitRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Shows which code makes other threads wait, by charging each wait for a lock to the hold that was in its way.
 *
 * <pre>{@code
 * try (Contention.Profile profile = Contention.start()) {
 *     Thread.sleep(1_000);         // while the service runs
 *     System.out.println(profile); // the top sites, as a table
 * }
 * }</pre>
 *
 * <p>It covers every mode of the parking locks, and so {@code Mutex}, {@code RwLock}, {@code KeyedLock} and {@code
 * KeyedMutex}, on platform and virtual threads. It counts the waits that {@link Waits} shows: time in a lock's queue,
 * and no spinning, or waiting for a condition or in {@code lockWhen}.
 *
 * <p>A hold is charged, as it is released, the time that all queued threads waited during it and until the next. Of
 * several readers, the one that lets a writer in is charged that writer's wait; if it gives up among many busy
 * readers, nobody may be. So the sites add up to about the waits that have ended. Holds that keep others waiting for a
 * millisecond are all counted. Once there are many shorter ones, they are picked by chance and weighted, and the wait
 * between such a hold and the next may go to the next.
 *
 * <p>While a profile runs, a release that has made others wait may allocate, after it has freed the lock and woken the
 * next waiter. If that fails, only the sample is lost. A lock that nobody waits for costs the same as ever.
 *
 * @since 1.2
 */
public final class Contention {
    /**
     * The waits that were caused between its start and its close. Any thread may read it, also after it is closed, and
     * several may run at once.
     */
    public static final class Profile implements AutoCloseable {
        private final SiteTable table = Profiles.start();
        private volatile @Nullable List<SiteTable.Row> lastRows;
        private volatile int waitingAtClose;

        private Profile() {}

        /**
         * Returns the sites so far, costliest first, which may be none. Past 10,000 sites the rest fall into one, which
         * has no name and no stack.
         */
        public List<Site> sites() {
            return rows().stream().map(Site::new).toList();
        }

        /**
         * Writes the collapsed stacks that flame-graph tools read. Each site is one line: its frames, outermost first,
         * and the lock's name or class, joined by semicolons; then a space and the wait in microseconds. Whatever in a
         * name would break that form becomes an underscore.
         */
        public void writeCollapsed(Appendable out) throws IOException {
            Collapsed.write(rows(), requireNonNull(out, "out"));
        }

        /** Stops profiling. A second call does nothing. */
        @Override
        public synchronized void close() {
            if (lastRows == null) {
                Profiles.stop(table);
                waitingAtClose = WaitRegistry.queuedForLocks().size();
                lastRows = table.rows();
            }
        }

        /** Returns the costliest sites as a table for people to read, and says how many threads were still waiting. */
        @Override
        public String toString() {
            int waiting = lastRows != null
                    ? waitingAtClose
                    : WaitRegistry.queuedForLocks().size();
            return ContentionText.report(rows(), waiting);
        }

        private List<SiteTable.Row> rows() {
            List<SiteTable.Row> last = lastRows;
            return last != null ? last : table.rows();
        }
    }

    /** The holds that one stack released, on locks of one name and class. It is immutable. */
    public static final class Site {
        private final SiteTable.Row row;

        private Site(SiteTable.Row row) {
            this.row = row;
        }

        /** Returns the name that the lock was given. */
        public Optional<String> lockName() {
            return Optional.ofNullable(row.place().lockName());
        }

        /**
         * Returns the holder's stack as it released the lock: innermost first, without this library's frames, and at
         * most 512 deep.
         */
        public List<StackTraceElement> stack() {
            return row.place().stack();
        }

        /** Returns how long other threads waited because of these holds, added up over the threads. */
        public Duration waitCaused() {
            return Duration.ofNanos(row.nanos());
        }

        /** Returns an estimate of how many of these holds made another thread wait. */
        public long holds() {
            return row.holds();
        }

        /** Says what wait it caused, on which lock, and where. */
        @Override
        public String toString() {
            return ContentionText.line(row);
        }
    }

    private Contention() {}

    /** Starts a profile of all locks, which runs until it is closed. */
    @CheckReturnValue
    public static Profile start() {
        return new Profile();
    }
}
