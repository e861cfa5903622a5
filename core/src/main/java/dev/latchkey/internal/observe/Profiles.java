package dev.latchkey.internal.observe;

import static java.lang.invoke.MethodHandles.lookup;

import dev.latchkey.internal.jvm.CallSite;
import dev.latchkey.internal.jvm.LateClasses;
import dev.latchkey.internal.jvm.StackRoom;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The contention profiles that are running, and the flight recorder as one more. */
public final class Profiles {
    /** Replaced under the class's monitor, and never changed. */
    private static volatile SiteTable[] tables = {};

    private static volatile long latestStart;
    private static volatile boolean recorded;

    private Profiles() {}

    static boolean anyRunning() {
        return tables.length > 0 || recorded;
    }

    static long latestStart() {
        return latestStart;
    }

    public static SiteTable start() {
        LateClasses.initialize(lookup(), Rehearsal.class, WaitRegistry.class);
        prepare();
        SiteTable table;
        synchronized (Profiles.class) {
            table = new SiteTable();
            latestStart = table.startedAt;
            tables = Stream.concat(Stream.of(tables), Stream.of(table)).toArray(SiteTable[]::new);
        }
        WaitRegistry.queuedForLocks().forEach(wait -> Charges.noteWait(wait.observer(), wait));
        return table;
    }

    public static synchronized void stop(SiteTable table) {
        tables = Stream.of(tables).filter(other -> other != table).toArray(SiteTable[]::new);
    }

    static void setRecorded(boolean wanted) {
        if (wanted != recorded) {
            if (wanted) {
                prepare();
            }
            recorded = wanted;
        }
    }

    private static void prepare() {
        LateClasses.initialize(lookup(), Ledger.class, ProfileSplit.class, Sampling.class, Names.class);
        Sampling.renewAllowance();
    }

    /** Charges the calling thread's stack. The lock is free by now, and its waiter woken. */
    static void record(Observer observer, Ledger ledger, long nanos) {
        StackRoom.reserve();
        SiteTable[] running = tables;
        double holds = ledger.sampledHolds;
        long[] parts = new long[running.length];
        for (int i = 0; i < running.length; i++) {
            parts[i] = ledger.split.partSince(running[i].startedAt, nanos);
        }
        SiteTable.Account[] accounts = new SiteTable.Account[running.length];
        if (running.length > 0) {
            SiteTable.Place place = placeOf(observer.subject(), observer.name);
            for (int i = 0; i < running.length; i++) {
                accounts[i] = running[i].charge(place, parts[i], holds);
            }
        }
        ledger.recorded(accounts);
        if (recorded) {
            Events.hold(observer.subject(), observer.name, nanos);
        }
    }

    private static SiteTable.Place placeOf(Object lock, @Nullable String name) {
        return new SiteTable.Place(name, Names.kind(Names.shownClass(lock)), CallSite.stack());
    }

    /** Its initializer takes a sample, so that no release, whose stack may be nearly full, initializes a class. */
    private static final class Rehearsal {
        static {
            SiteTable table = new SiteTable();
            for (String name : List.of("", "", "other")) {
                table.charge(placeOf(table, name), 1, 1);
            }
        }
    }
}
