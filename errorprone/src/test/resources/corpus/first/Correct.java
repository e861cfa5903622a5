import dev.latchkey.*;
import java.math.*;
import java.time.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.*;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.*;
import java.util.stream.*;

class Correct {

    // The keys are copied inside the section.
    static class CopiedSessionIds {
        final Mutex<Map<String, Long>> sessions = Mutex.of(new HashMap<>());

        void touch(String id, long now) {
            sessions.run(m -> m.put(id, now));
        }

        Set<String> ids() {
            return sessions.with(m -> Set.copyOf(m.keySet()));
        }
    }

    // The wrapper is around a copy.
    static class WrappedCopy {
        final Mutex<List<String>> log = Mutex.of(new ArrayList<>());

        List<String> lines() {
            try (var g = log.lock()) {
                return Collections.unmodifiableList(new ArrayList<>(g.get()));
            }
        }
    }

    // The stream ends inside the section.
    static class FinishedStream {
        final RwLock<List<Integer>> prices = RwLock.of(new ArrayList<>());

        List<Integer> expensive() {
            return prices.withRead(l -> l.stream().filter(p -> p > 100).toList());
        }
    }

    // The map is immutable and is only ever replaced.
    static class ReplacedSnapshot {
        final RwLock<Map<String, String>> settings = RwLock.of(Map.of());

        void reload(Map<String, String> fresh) {
            settings.replace(Map.copyOf(fresh));
        }

        Map<String, String> current() {
            return settings.withRead(m -> m);
        }
    }

    // The record copies its list.
    static class CopyingRecord {
        record Receipt(List<String> items) {
            Receipt {
                items = List.copyOf(items);
            }
        }

        final Mutex<List<String>> cart = Mutex.of(new ArrayList<>());

        void add(String sku) {
            cart.run(l -> l.add(sku));
        }

        Receipt receipt() {
            return cart.with(l -> new Receipt(l));
        }
    }

    // The old list leaves the lock before it is returned.
    static class SwapAndDrain {
        final Mutex<List<String>> pending = Mutex.of(new ArrayList<>());

        List<String> drain() {
            try (var g = pending.lock()) {
                List<String> old = g.get();
                g.set(new ArrayList<>());
                return old;
            }
        }
    }

    // The element is removed, so the caller owns it.
    static class RemovedBucket {
        final Mutex<Map<String, List<String>>> inboxes = Mutex.of(new HashMap<>());

        List<String> collect(String user) {
            return inboxes.with(m -> m.remove(user));
        }
    }

    // The mutable job is no longer in the queue.
    static class PolledJob {
        static class Job {
            int attempts;
        }

        final Mutex<Deque<Job>> jobs = Mutex.of(new ArrayDeque<>());

        void runOne() {
            Job job = jobs.with(Deque::poll);
            if (job != null) {
                job.attempts++;
            }
        }
    }

    // The returned element is a string.
    static class ImmutableElement {
        final Mutex<Map<Integer, String>> names = Mutex.of(new HashMap<>());

        String name(int id) {
            return names.with(m -> m.getOrDefault(id, "unknown"));
        }
    }

    // The task captures a copy.
    static class TaskGetsCopy {
        final Mutex<List<String>> pending = Mutex.of(new ArrayList<>());

        void flush(Executor pool) {
            pending.run(l -> {
                List<String> batch = List.copyOf(l);
                l.clear();
                pool.execute(() -> batch.forEach(System.out::println));
            });
        }
    }

    // The array is cloned under the lock.
    static class ClonedCounts {
        final Mutex<long[]> counts = Mutex.of(new long[8]);

        long[] snapshot() {
            return counts.with(long[]::clone);
        }
    }

    // The bound method reference is used up inside the section.
    static class ImmediateMethodReference {
        final Mutex<Set<String>> tags = Mutex.of(new HashSet<>());

        void addAll(List<String> more) {
            try (var g = tags.lock()) {
                more.forEach(g.get()::add);
            }
        }
    }

    // Only a number is stored outside the section.
    static class ScalarField {
        final Mutex<List<String>> rows = Mutex.of(new ArrayList<>());
        volatile int lastSize;

        void add(String row) {
            rows.run(l -> {
                l.add(row);
                lastSize = l.size();
            });
        }
    }

    // The miss is filled under the write lock.
    static class MemoUnderWrite {
        final RwLock<Map<String, String>> memo = RwLock.of(new HashMap<>());

        String upper(String s) {
            String hit = memo.withRead(m -> m.get(s));
            return hit != null ? hit : memo.withWrite(m -> m.computeIfAbsent(s, String::toUpperCase));
        }
    }

    // Only a copy is sorted under the read lock.
    static class MedianSortsCopy {
        final RwLock<List<Integer>> samples = RwLock.of(new ArrayList<>(List.of(3, 1, 2)));

        int median() {
            try (var g = samples.read()) {
                List<Integer> l = new ArrayList<>(g.get());
                Collections.sort(l);
                return l.get(l.size() / 2);
            }
        }
    }

    // The change goes through the upgraded guard.
    static class UpgradedRegistration {
        final RwLock<Set<String>> names = RwLock.of(new HashSet<>());

        void register(String name) {
            try (var look = names.upgradeableRead()) {
                if (!look.get().contains(name)) {
                    try (var edit = look.upgrade()) {
                        edit.get().add(name);
                    }
                }
            }
        }
    }

    // The reader changes the caller's list, and not the value.
    static class FillCallersList {
        final RwLock<Set<String>> hosts = RwLock.of(new TreeSet<>());

        void copyInto(List<String> out) {
            hosts.runRead(out::addAll);
        }
    }

    // BigDecimal.add changes nothing.
    static class PureAddUnderRead {
        final RwLock<BigDecimal> price = RwLock.of(BigDecimal.TEN);

        BigDecimal withFee(BigDecimal fee) {
            return price.withRead(p -> p.add(fee));
        }
    }

    // The optimistic read only reads two numbers.
    static class OptimisticArea {
        final RwLock<int[]> size = RwLock.of(new int[] {640, 480});

        int area() {
            return size.withOptimisticRead(s -> s[0] * s[1]);
        }
    }

    // The reader appends only to a local builder.
    static class RenderUnderRead {
        final RwLock<Map<String, String>> headers = RwLock.of(new TreeMap<>());

        String render() {
            StringBuilder out = new StringBuilder();
            headers.runRead(m -> m.forEach((k, v) -> out.append(k).append(v)));
            return out.toString();
        }
    }

    // The guard is used only when it is not null.
    static class TryWithIf {
        final Mutex<Long> count = Mutex.of(0L);

        void record() {
            try (var g = count.tryLock()) {
                if (g != null) {
                    g.set(g.get() + 1);
                }
            }
        }
    }

    // A null guard returns early.
    static class TryWithEarlyReturn {
        final TryLock<List<String>> spare = TryLock.of(new ArrayList<>());

        boolean clear() {
            try (var g = spare.tryLock()) {
                if (g == null) {
                    return false;
                }
                g.get().clear();
                return true;
            }
        }
    }

    // The conditional expression tests the guard.
    static class TryWithConditional {
        final RwLock<String> status = RwLock.of("up");

        String status() {
            try (var g = status.tryRead()) {
                return g == null ? "busy" : g.get();
            }
        }
    }

    // The left side of the conjunction tests the guard.
    static class TryWithAnd {
        final Mutex<Set<String>> seen = Mutex.of(new HashSet<>());

        boolean mark(String id) {
            try (var g = seen.tryLock()) {
                return g != null && g.get().add(id);
            }
        }
    }

    // A timeout throws before the guard is used.
    static class TryWithThrow {
        void transfer(Mutex<Long> from, Mutex<Long> to, long cents) throws InterruptedException, TimeoutException {
            try (var both = Mutex.tryLockAll(Duration.ofSeconds(1), from, to)) {
                if (both == null) {
                    throw new TimeoutException();
                }
                both.set(from, both.get(from) - cents);
                both.set(to, both.get(to) + cents);
            }
        }
    }

    // lockWhen without a timeout never returns null.
    static class UntimedWait {
        final Mutex<Deque<String>> jobs = Mutex.of(new ArrayDeque<>());

        String take() throws InterruptedException {
            try (var g = jobs.lockWhen(q -> !q.isEmpty())) {
                return g.get().remove();
            }
        }
    }

    // The work runs only if the key was taken.
    static class TryKeyThenWork {
        final KeyedLock<String> users = KeyedLock.create();

        void refresh(String user, Consumer<String> work) {
            try (var held = users.tryLock(user)) {
                if (null != held) {
                    work.accept(held.get());
                }
            }
        }
    }

    // update stores the sum.
    static class CounterUpdate {
        final Mutex<Integer> visits = Mutex.of(0);

        void visit() {
            visits.update(n -> n + 1);
        }
    }

    // The lambda changes the map, so its result is not needed.
    static class DroppedPutResult {
        final Mutex<Map<String, String>> cache = Mutex.of(new HashMap<>());

        void put(String k, String v) {
            cache.with(m -> m.put(k, v));
        }
    }

    // The result of with is returned, and no change is meant.
    static class PreviewNextNumber {
        final Mutex<Integer> last = Mutex.of(0);

        int preview() {
            return last.with(n -> n + 1);
        }
    }

    // append changes the builder in place.
    static class DroppedBuilderResult {
        final Mutex<StringBuilder> text = Mutex.of(new StringBuilder());

        void line(String s) {
            text.with(b -> b.append(s).append('\n').length());
        }
    }

    // update stores the new record.
    static class RecordUpdate {
        record Config(String host, int port) {}
        final RwLock<Config> config = RwLock.of(new Config("localhost", 80));

        Config setPort(int port) {
            return config.update(c -> new Config(c.host(), port));
        }
    }

    // update stores the reassigned parameter, since it is returned.
    static class AssignThenReturn {
        final Mutex<Integer> delay = Mutex.of(1);

        void backOff() {
            delay.update(d -> {
                d *= 2;
                if (d > 60) {
                    d = 60;
                }
                return d;
            });
        }
    }

    // The assignment is to a field of the value.
    static class AssignField {
        static class Stats {
            long hits;
        }

        final Mutex<Stats> stats = Mutex.of(new Stats());

        void hit() {
            stats.run(s -> s.hits += 1);
        }
    }

    // The assignments are to elements of the value.
    static class AssignArrayElement {
        final PoisonMutex<int[]> accounts = PoisonMutex.of(new int[] {100, 0});

        void move(int n) {
            accounts.run(a -> {
                a[0] -= n;
                a[1] += n;
            });
        }
    }

    // The assignment is to a local total.
    static class AssignLocal {
        final Mutex<List<Integer>> orders = Mutex.of(new ArrayList<>());

        int total() {
            return orders.with(l -> {
                int sum = 0;
                for (int n : l) {
                    sum += n;
                }
                return sum;
            });
        }
    }

    // The guard's set replaces the value.
    static class SetThroughGuard {
        final RwLock<String> status = RwLock.of("idle");

        void start() {
            try (var g = status.write()) {
                if (g.get().equals("idle")) {
                    g.set("running");
                }
            }
        }
    }

    // The mutex stands on a reentrant lock.
    static class ReentrantNesting {
        final Mutex<Set<String>> users = Mutex.of(new HashSet<>(), new ReentrantLock());

        void add(String user) {
            users.run(s -> {
                if (users.with(Set::size) < 100) {
                    s.add(user);
                }
            });
        }
    }

    // The nested mutexes are different.
    static class TwoMutexes {
        final Mutex<Deque<String>> todo = Mutex.of(new ArrayDeque<>());
        final Mutex<List<String>> done = Mutex.of(new ArrayList<>());

        void finish() {
            todo.run(t -> done.run(d -> d.add(t.remove())));
        }
    }

    // The two sections do not overlap.
    static class OneAfterAnother {
        final Mutex<List<String>> rows = Mutex.of(new ArrayList<>());

        int add(String row) {
            try (var g = rows.lock()) {
                g.get().add(row);
            }
            return rows.with(List::size);
        }
    }

    // The helper gets the value and does not lock.
    static class HelperTakesValue {
        final Mutex<Deque<String>> queue = Mutex.of(new ArrayDeque<>());

        private static boolean hasRoom(Deque<String> q) {
            return q.size() < 16;
        }

        void offer(String job) {
            queue.run(q -> {
                if (hasRoom(q)) {
                    q.add(job);
                }
            });
        }
    }

    // The inner section runs on a new thread.
    static class RelockOnAnotherThread {
        final Mutex<Set<String>> active = Mutex.of(new HashSet<>());

        void begin(String id) {
            active.run(s -> {
                if (s.add(id)) {
                    new Thread(() -> active.run(later -> later.remove(id))).start();
                }
            });
        }
    }

    // A reentrant keyed lock may take its own key.
    static class ReentrantKeys {
        final KeyedLock<String> files = KeyedLock.reentrant();

        void save(String path, Runnable write) {
            files.run(path, () -> files.run(path, write::run));
        }
    }

    // The map is filled before the lock gets it.
    static class SeedBeforeWrapping {
        final Mutex<Map<String, Integer>> ports;

        SeedBeforeWrapping() {
            Map<String, Integer> m = new HashMap<>();
            m.put("http", 80);
            ports = Mutex.of(m);
        }
    }

    // The lock holds a copy of the list that the creator goes on using.
    static class DefensiveCopy {
        Mutex<List<String>> share(List<String> names) {
            Mutex<List<String>> shared = Mutex.of(new ArrayList<>(names));
            names.clear();
            return shared;
        }
    }

    // The kept reference is to an immutable list.
    static class SharedImmutableDefault {
        static final List<String> DEFAULTS = List.of("en", "fr");
        final RwLock<List<String>> locales = RwLock.of(DEFAULTS);

        void reset() {
            locales.replace(DEFAULTS);
        }

        boolean isDefault(String locale) {
            return DEFAULTS.contains(locale);
        }
    }

    // The kept initial value is an immutable number.
    static class KeptInitialNumber {
        final BigDecimal opening;
        final Mutex<BigDecimal> balance;

        KeptInitialNumber(BigDecimal start) {
            balance = Mutex.of(start);
            opening = start;
        }

        BigDecimal gain() {
            return balance.with(b -> b.subtract(opening));
        }
    }

    // Each list is made for one mutex and is not used again.
    static class FreshListPerShard {
        List<Mutex<List<String>>> shards(int n) {
            List<Mutex<List<String>>> all = new ArrayList<>();
            for (int i = 0; i < n; i++) {
                List<String> shard = new ArrayList<>();
                shard.add("shard " + i);
                all.add(Mutex.of(shard));
            }
            return all;
        }
    }

    // The iterator stays inside the section.
    static class LocalIterator {
        final Mutex<Map<String, Long>> leases = Mutex.of(new HashMap<>());

        void expire(long now) {
            try (var g = leases.lock()) {
                Iterator<Long> it = g.get().values().iterator();
                while (it.hasNext()) {
                    if (it.next() < now) {
                        it.remove();
                    }
                }
            }
        }
    }

    // spinTake removes the list from the slot.
    static class TakenFromSlot {
        final OptionLock<List<String>> slot = OptionLock.empty();

        List<String> receive() {
            List<String> batch = slot.spinTake();
            batch.add("end");
            return batch;
        }
    }
}
