package dev.latchkey.internal.observe;

import dev.latchkey.internal.jvm.Scheduler;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.DoubleAdder;
import org.jspecify.annotations.Nullable;

/** What one contention profile has charged to each site. */
public final class SiteTable {
    /** A lock's name and class, and a stack that released it. */
    public record Place(@Nullable String lockName, String lockKind, List<StackTraceElement> stack) {
        /** The name, or else the class. */
        public String lock() {
            return lockName != null ? lockName : lockKind;
        }
    }

    public record Row(Place place, long nanos, long holds) {}

    static final class Account {
        final AtomicLong nanos = new AtomicLong();
        private final DoubleAdder holds = new DoubleAdder();
    }

    private static final int MOST_SITES = 10_000;
    private static final Place THE_REST = new Place(null, "(other sites)", List.of());

    final long startedAt = Scheduler.nanoTime();
    private final Map<Place, Account> accounts = new ConcurrentHashMap<>();

    /** Lets the sites share their frames. */
    private final Map<StackTraceElement, StackTraceElement> frames = new ConcurrentHashMap<>();

    Account charge(Place place, long nanos, double holds) {
        Account known = accounts.get(place);
        Account account = known != null ? known : open(place);
        account.holds.add(holds);
        account.nanos.addAndGet(nanos);
        return account;
    }

    /**
     * A release calls it, so it locks no more than a bin of each map. Threads that race may each add one site past the
     * limit.
     */
    private Account open(Place place) {
        if (accounts.size() >= MOST_SITES && !accounts.containsKey(place)) {
            return accounts.computeIfAbsent(THE_REST, absent -> new Account());
        }
        List<StackTraceElement> shared = place.stack().stream()
                .map(frame -> frames.computeIfAbsent(frame, absent -> frame))
                .toList();
        return accounts.computeIfAbsent(new Place(place.lockName(), place.lockKind(), shared), absent -> new Account());
    }

    /** The costliest comes first. It holds up no release. */
    public List<Row> rows() {
        List<Row> rows = new ArrayList<>();
        accounts.forEach((place, account) -> {
            long nanos = account.nanos.get();
            if (nanos > 0) {
                rows.add(new Row(place, nanos, Math.max(Math.round(account.holds.sum()), 1)));
            }
        });
        rows.sort(Comparator.comparingLong(Row::nanos).reversed());
        return rows;
    }
}
