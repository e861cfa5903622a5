import dev.latchkey.*;
import java.math.*;
import java.time.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.*;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.*;
import java.util.stream.*;

class Mistakes {

    // The key set is a live view, and is returned out of the section.
    static class SessionIdsView {
        final Mutex<Map<String, Long>> sessions = Mutex.of(new HashMap<>());

        void touch(String id, long now) {
            sessions.run(m -> m.put(id, now));
        }

        Set<String> ids() {
            return sessions.with(Map::keySet);
        }
    }

    // The unmodifiable wrapper still reads the guarded list after the guard closes.
    static class UnmodifiableAuditLog {
        final Mutex<List<String>> log = Mutex.of(new ArrayList<>());

        void add(String line) {
            log.run(l -> l.add(line));
        }

        List<String> lines() {
            try (var g = log.lock()) {
                return Collections.unmodifiableList(g.get());
            }
        }
    }

    // The stream is consumed after the read lock is released.
    static class LazyPriceStream {
        final RwLock<List<Integer>> prices = RwLock.of(new ArrayList<>());

        void add(int price) {
            prices.runWrite(l -> l.add(price));
        }

        long expensive() {
            return prices.withRead(l -> l.stream().filter(p -> p > 100)).count();
        }
    }

    // The guarded map is stored in a field and read without the lock.
    static class RememberedCacheMap {
        final Mutex<Map<String, String>> cache = Mutex.of(new HashMap<>());
        Map<String, String> recent = Map.of();

        void put(String k, String v) {
            try (var g = cache.lock()) {
                g.get().put(k, v);
                recent = g.get();
            }
        }

        String peek(String k) {
            return recent.get(k);
        }
    }

    // The executor's task captures the guarded list.
    static class BackgroundFlush {
        final Mutex<List<String>> pending = Mutex.of(new ArrayList<>());

        void add(String line) {
            pending.run(l -> l.add(line));
        }

        void flush(Executor pool) {
            pending.run(l -> pool.execute(() -> l.forEach(System.out::println)));
        }
    }

    // A mutable field of the guarded cart is returned.
    static class CartItemsField {
        static class Cart {
            final List<String> items = new ArrayList<>();
        }

        final Mutex<Cart> cart = Mutex.of(new Cart());

        void add(String sku) {
            cart.run(c -> c.items.add(sku));
        }

        List<String> items() {
            return cart.with(c -> c.items);
        }
    }

    // A mutable element of the map is changed after the section.
    static class TopicSubscribers {
        final Mutex<Map<String, List<String>>> topics = Mutex.of(new HashMap<>());

        void subscribe(String topic, String user) {
            List<String> users = topics.with(m -> m.computeIfAbsent(topic, t -> new ArrayList<>()));
            users.add(user);
        }
    }

    // The returned method reference is bound to the guarded queue.
    static class QueueSink {
        final Mutex<Deque<String>> queue = Mutex.of(new ArrayDeque<>());

        Consumer<String> sink() {
            try (var g = queue.lock()) {
                return g.get()::addLast;
            }
        }
    }

    // computeIfAbsent changes the map under the read lock.
    static class MemoUnderRead {
        final RwLock<Map<String, String>> memo = RwLock.of(new HashMap<>());

        String upper(String s) {
            return memo.withRead(m -> m.computeIfAbsent(s, String::toUpperCase));
        }
    }

    // An expired token is removed through a read guard.
    static class ExpiryUnderRead {
        final RwLock<Map<String, Long>> tokens = RwLock.of(new HashMap<>());

        boolean valid(String token, long now) {
            try (var g = tokens.read()) {
                Long end = g.get().get(token);
                if (end != null && end < now) {
                    g.get().remove(token);
                    return false;
                }
                return end != null;
            }
        }
    }

    // A field is incremented under the read lock.
    static class HitCountUnderRead {
        static class Page {
            String body = "";
            long hits;
        }

        final RwLock<Page> page = RwLock.of(new Page());

        String view() {
            return page.withRead(p -> {
                p.hits++;
                return p.body;
            });
        }
    }

    // The list is sorted in place under the read lock.
    static class MedianSortsInPlace {
        final RwLock<List<Integer>> samples = RwLock.of(new ArrayList<>(List.of(3, 1, 2)));

        int median() {
            try (var g = samples.read()) {
                List<Integer> l = g.get();
                Collections.sort(l);
                return l.get(l.size() / 2);
            }
        }
    }

    // The method reference clears the set under the read lock.
    static class ResetUnderRead {
        final RwLock<Set<String>> seen = RwLock.of(new HashSet<>());

        void reset() {
            seen.runRead(Set::clear);
        }
    }

    // The set is changed through an upgradeable guard that was never upgraded.
    static class ForgottenUpgrade {
        final RwLock<Set<String>> names = RwLock.of(new HashSet<>());

        void register(String name) {
            try (var look = names.upgradeableRead()) {
                if (!look.get().contains(name)) {
                    look.get().add(name);
                }
            }
        }
    }

    // The guard is null when the mutex is busy.
    static class BestEffortMetric {
        final Mutex<Long> count = Mutex.of(0L);

        void record() {
            try (var g = count.tryLock()) {
                g.set(g.get() + 1);
            }
        }
    }

    // The guard is null after the timeout.
    static class TimedLookup {
        final RwLock<Map<String, String>> settings = RwLock.of(new HashMap<>());

        String find(String key) throws InterruptedException {
            try (var g = settings.tryRead(Duration.ofMillis(50))) {
                return g.get().get(key);
            }
        }
    }

    // The result of tryLockAll is not tested for null.
    static class TimedTransfer {
        void transfer(Mutex<Long> from, Mutex<Long> to, long cents) throws InterruptedException {
            try (var both = Mutex.tryLockAll(Duration.ofSeconds(1), from, to)) {
                both.set(from, both.get(from) - cents);
                both.set(to, both.get(to) + cents);
            }
        }
    }

    // The TryLock's guard is used without a null test.
    static class ScratchBuffer {
        final TryLock<StringBuilder> scratch = TryLock.of(new StringBuilder());

        String greet(String name) {
            try (var g = scratch.tryLock()) {
                StringBuilder b = g.get();
                b.setLength(0);
                return b.append("Hello ").append(name).toString();
            }
        }
    }

    // The timed lockWhen returns null if no job arrives.
    static class PollWithTimeout {
        final Mutex<Deque<String>> jobs = Mutex.of(new ArrayDeque<>());

        String next() throws InterruptedException {
            try (var g = jobs.lockWhen(q -> !q.isEmpty(), Duration.ofSeconds(5))) {
                return g.get().remove();
            }
        }
    }

    // tryGet returns null if the slot is empty or held.
    static class LatestResult {
        final OptionLock<String> result = OptionLock.empty();

        int length() {
            try (var g = result.tryGet()) {
                return g.get().length();
            }
        }
    }

    // The sum is dropped, since with stores nothing.
    static class LostIncrement {
        final Mutex<Integer> visits = Mutex.of(0);

        void visit() {
            visits.with(n -> n + 1);
        }
    }

    // The new balance is dropped where update was meant.
    static class LostDeposit {
        final Mutex<BigDecimal> balance = Mutex.of(BigDecimal.ZERO);

        void deposit(BigDecimal amount) {
            balance.with(b -> b.add(amount));
        }
    }

    // The trimmed title is dropped where update was meant.
    static class LostTrim {
        final RwLock<String> title = RwLock.of(" draft ");

        void tidy() {
            title.withWrite(String::trim);
        }
    }

    // The new record is dropped where update was meant.
    static class LostPortChange {
        record Config(String host, int port) {
            Config withPort(int p) {
                return new Config(host, p);
            }
        }

        final Mutex<Config> config = Mutex.of(new Config("localhost", 80));

        void setPort(int port) {
            config.with(c -> c.withPort(port));
        }
    }

    // The later instant is dropped where update was meant.
    static class LostLeaseExtension {
        final PoisonMutex<Instant> expiry = PoisonMutex.of(Instant.now());

        void extend() {
            expiry.with(t -> t.plusSeconds(30));
        }
    }

    // Assigning to the parameter leaves the guarded list as it was.
    static class ResetByAssignment {
        final Mutex<List<String>> errors = Mutex.of(new ArrayList<>());

        void reset() {
            errors.run(l -> l = new ArrayList<>());
        }
    }

    // The increment changes only the lambda's parameter.
    static class IncrementedParameter {
        final Mutex<Integer> retries = Mutex.of(0);

        void failed() {
            retries.run(n -> n++);
        }
    }

    // The new status goes into the parameter, and not into the lock.
    static class StatusAssignment {
        final RwLock<String> status = RwLock.of("idle");

        void start() {
            status.runWrite(s -> {
                if (s.equals("idle")) {
                    s = "running";
                }
            });
        }
    }

    // The compound assignment changes only the parameter.
    static class ByteTotal {
        final Mutex<Long> total = Mutex.of(0L);

        void sent(byte[] packet) {
            total.run(t -> {
                t += packet.length;
            });
        }
    }

    // The flag is set on the parameter, so every caller wins.
    static class ShutdownFlag {
        final Mutex<Boolean> closed = Mutex.of(false);

        boolean close() {
            return closed.with(c -> {
                if (c) {
                    return false;
                }
                c = true;
                return true;
            });
        }
    }

    // The mutex is taken again inside its own lambda.
    static class CheckThenAdd {
        final Mutex<Set<String>> users = Mutex.of(new HashSet<>());

        void add(String user) {
            users.run(s -> {
                if (users.with(Set::size) < 100) {
                    s.add(user);
                }
            });
        }
    }

    // A second guard is opened on the held mutex.
    static class DoubleGuard {
        final Mutex<Integer> stock = Mutex.of(10);

        void sell() {
            try (var look = stock.lock()) {
                if (look.get() > 0) {
                    try (var edit = stock.lock()) {
                        edit.set(edit.get() - 1);
                    }
                }
            }
        }
    }

    // The helper takes the mutex that its caller holds.
    static class HelperLocksAgain {
        final Mutex<Deque<String>> queue = Mutex.of(new ArrayDeque<>());

        int size() {
            return queue.with(Deque::size);
        }

        void offer(String job) {
            try (var g = queue.lock()) {
                if (size() < 16) {
                    g.get().add(job);
                }
            }
        }
    }

    // update is called while a guard holds the same mutex.
    static class UpdateInsideGuard {
        final Mutex<Long> balance = Mutex.of(500L);

        void withdraw(long cents) {
            try (var g = balance.lock()) {
                if (g.get() >= cents) {
                    balance.update(b -> b - cents);
                }
            }
        }
    }

    // replace takes the static mutex inside its own section.
    static class StaticSequenceWrap {
        static final Mutex<Integer> SEQUENCE = Mutex.of(0);

        static void wrap() {
            SEQUENCE.run(n -> {
                if (n > 9999) {
                    SEQUENCE.replace(0);
                }
            });
        }
    }

    // The class reads the map through its own field, without the lock.
    static class BackingMapField {
        final Map<String, String> backing = new HashMap<>();
        final Mutex<Map<String, String>> entries = Mutex.of(backing);

        void put(String k, String v) {
            entries.run(m -> m.put(k, v));
        }

        int size() {
            return backing.size();
        }
    }

    // The creator adds to its own reference while a worker uses the lock.
    static class SeedAfterStart {
        void start(Executor pool) {
            List<String> jobs = new ArrayList<>();
            Mutex<List<String>> shared = Mutex.of(jobs);
            pool.execute(() -> shared.run(List::clear));
            jobs.add("warm-up");
        }
    }

    // The constructor keeps a second reference, which a method changes unlocked.
    static class ConstructorKeepsRoutes {
        final Map<String, Integer> raw;
        final RwLock<Map<String, Integer>> routes;

        ConstructorKeepsRoutes() {
            raw = new TreeMap<>();
            routes = RwLock.of(raw);
        }

        Integer port(String name) {
            return routes.withRead(m -> m.get(name));
        }

        void drop(String name) {
            raw.remove(name);
        }
    }

    // The creator reads its array while a worker writes it under the lock.
    static class ProgressArray {
        int progress(Executor pool) {
            int[] done = new int[1];
            Mutex<int[]> shared = Mutex.of(done);
            pool.execute(() -> shared.run(d -> d[0]++));
            return done[0];
        }
    }

    // The creator's task appends through the original reference.
    static class ReportBuilderAlias {
        Mutex<StringBuilder> open(Executor pool) {
            StringBuilder text = new StringBuilder();
            Mutex<StringBuilder> report = Mutex.of(text);
            pool.execute(() -> text.append("header"));
            return report;
        }
    }
}
