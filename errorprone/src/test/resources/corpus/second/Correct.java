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

    // The iterator belongs to a copy.
    static class IteratorOverCopy {
        private final RwLock<List<String>> tracks = RwLock.of(new LinkedList<>());

        Iterator<String> iterator() {
            return tracks.withRead(t -> List.copyOf(t).iterator());
        }
    }

    // The view is copied before the guard closes.
    static class CopiedWindow {
        private final Mutex<NavigableMap<Long, Double>> points = Mutex.of(new TreeMap<>());

        SortedMap<Long, Double> since(long at) {
            SortedMap<Long, Double> window;
            try (var guard = points.lock()) {
                window = new TreeMap<>(guard.get().tailMap(at));
            }
            return window;
        }
    }

    // The elements are immutable records.
    static class RecordElements {
        record Product(String sku, BigDecimal price) {}
        private final RwLock<List<Product>> catalogue = RwLock.of(new ArrayList<>());

        Optional<Product> cheapest() {
            return catalogue.withRead(all -> all.stream().min(Comparator.comparing(Product::price)));
        }
    }

    // Both the map and its sets are copied.
    static class DeepCopiedGroups {
        private final Mutex<Map<String, Set<String>>> groups = Mutex.of(new HashMap<>());

        Map<String, Set<String>> export() {
            Map<String, Set<String>> out = new HashMap<>();
            groups.run(all -> all.forEach((name, members) -> out.put(name, Set.copyOf(members))));
            return out;
        }
    }

    // The getter returns a copy of its list.
    static class GetterThatCopies {
        static class Order {
            private final List<String> lines = new ArrayList<>();
            void add(String l) {
                lines.add(l);
            }
            List<String> getLines() {
                return List.copyOf(lines);
            }
        }

        private final Mutex<Order> order = Mutex.of(new Order());

        void add(String line) {
            order.run(o -> o.add(line));
        }

        List<String> lines() {
            return order.with(Order::getLines);
        }
    }

    // replace hands over a map that the lock no longer holds.
    static class MetricsRollover {
        private final Mutex<Map<String, Long>> metrics = Mutex.of(new HashMap<>());

        void report(Executor pool) {
            Map<String, Long> last = metrics.replace(new HashMap<>());
            pool.execute(() -> System.out.println(last));
        }
    }

    // A popped buffer belongs to the borrower.
    static class BufferPool {
        private final Mutex<Deque<byte[]>> pool = Mutex.of(new ArrayDeque<>());

        byte[] borrow() {
            return pool.with(p -> p.isEmpty() ? new byte[1024] : p.pop());
        }

        void giveBack(byte[] buffer) {
            pool.run(p -> p.push(buffer));
        }
    }

    // Each list is immutable, so it can be walked outside the lock.
    static class CopyOnWriteListeners {
        private final Mutex<List<Runnable>> listeners = Mutex.of(List.of());

        void add(Runnable r) {
            listeners.update(old -> Stream.concat(old.stream(), Stream.of(r)).toList());
        }

        void fire() {
            List<Runnable> now;
            try (var guard = listeners.lock()) {
                now = guard.get();
            }
            now.forEach(Runnable::run);
        }
    }

    // The record's constructor copies the map.
    static class RecordByConstructorReference {
        record Tally(Map<String, Integer> votes) {
            Tally(Map<String, Integer> votes) {
                this.votes = Map.copyOf(votes);
            }
        }

        private final Mutex<Map<String, Integer>> votes = Mutex.of(new HashMap<>());

        void vote(String name) {
            votes.run(v -> v.merge(name, 1, Integer::sum));
        }

        Tally tally() {
            return votes.with(Tally::new);
        }
    }

    // The element is thread-safe by itself.
    static class AtomicElements {
        private final Mutex<Map<String, AtomicLong>> counters = Mutex.of(new HashMap<>());

        void increment(String name) {
            counters.with(all -> all.computeIfAbsent(name, n -> new AtomicLong())).incrementAndGet();
        }
    }

    // The supplier takes the lock on each call.
    static class GaugeThatLocks {
        private final Mutex<Queue<String>> backlog = Mutex.of(new ArrayDeque<>());

        IntSupplier gauge() {
            return () -> backlog.with(Queue::size);
        }
    }

    // toArray makes a fresh array of strings.
    static class TagsAsArray {
        private final PoisonMutex<Set<String>> tags = PoisonMutex.of(new TreeSet<>());

        String[] tags() {
            return tags.with(t -> t.toArray(String[]::new));
        }
    }

    // The view is copied and cleared inside the section.
    static class BatchFromSubList {
        private final Mutex<List<String>> events = Mutex.of(new ArrayList<>());

        List<String> batch(int max) {
            return events.with(all -> {
                List<String> head = all.subList(0, Math.min(max, all.size()));
                List<String> copy = new ArrayList<>(head);
                head.clear();
                return copy;
            });
        }
    }

    // Only a count leaves the MultiGuard's section.
    static class MoveBetweenShelves {
        int restock(Mutex<List<String>> back, Mutex<List<String>> front) {
            try (var held = Mutex.lockAll(back, front)) {
                held.get(front).addAll(held.get(back));
                held.get(back).clear();
                return held.get(front).size();
            }
        }
    }

    // peek leaves the queue as it is.
    static class PeekUnderRead {
        private final RwLock<Queue<Integer>> tickets = RwLock.of(new PriorityQueue<>());

        Integer upcoming() {
            return tickets.withRead(Queue::peek);
        }
    }

    // Sorting a stream does not change its source.
    static class SortedStreamUnderRead {
        private final RwLock<List<Integer>> scores = RwLock.of(new ArrayList<>());

        List<Integer> podium() {
            return scores.withRead(s -> s.stream().sorted(Comparator.reverseOrder()).limit(3).toList());
        }
    }

    // String.replace makes a new string.
    static class TemplateUnderRead {
        private final RwLock<Map<String, String>> templates = RwLock.of(new HashMap<>());

        String fill(String id, String name) {
            try (var look = templates.read()) {
                return look.get().getOrDefault(id, "").replace("{name}", name);
            }
        }
    }

    // The change comes before the downgrade.
    static class ChangeBeforeDowngrade {
        private final RwLock<List<String>> revisions = RwLock.of(new ArrayList<>());

        String publish(String text) {
            try (var edit = revisions.write()) {
                edit.get().add(text);
                try (var look = edit.downgrade()) {
                    return String.join("\n", look.get());
                }
            }
        }
    }

    // The changed map is under its own write lock.
    static class ReadOneWriteOther {
        private final RwLock<Map<String, String>> primary = RwLock.of(new HashMap<>());
        private final RwLock<Map<String, String>> replica = RwLock.of(new HashMap<>());

        void sync() {
            primary.runRead(from -> replica.runWrite(to -> to.putAll(from)));
        }
    }

    // retainAll changes the local set and only reads the guarded one.
    static class PermissionIntersection {
        private final RwLock<Set<String>> granted = RwLock.of(new HashSet<>());

        Set<String> allowed(Set<String> wanted) {
            return granted.withRead(g -> {
                Set<String> both = new HashSet<>(wanted);
                both.retainAll(g);
                return both;
            });
        }
    }

    // The access-ordered map is read under an exclusive lock.
    static class LruUnderMutex {
        private final Mutex<Map<String, String>> thumbnails = Mutex.of(new LinkedHashMap<>(16, 0.75f, true));

        String url(String image) {
            return thumbnails.with(lru -> lru.get(image));
        }
    }

    // A null guard moves on to the next shard.
    static class SkipBusyShards {
        void sweep(List<Mutex<Set<String>>> shards) {
            for (var shard : shards) {
                try (var guard = shard.tryLock()) {
                    if (guard == null) {
                        continue;
                    }
                    guard.get().clear();
                }
            }
        }
    }

    // One condition tests both guards.
    static class BothGuardsTested {
        private final Mutex<Integer> free = Mutex.of(8);
        private final Mutex<Integer> used = Mutex.of(0);

        void allocate() {
            try (var f = free.tryLock(); var u = used.tryLock()) {
                if (f == null || u == null) {
                    return;
                }
                f.set(f.get() - 1);
                u.set(u.get() + 1);
            }
        }
    }

    // requireNonNull tests the guard and explains a timeout.
    static class RequiredGuard {
        private final RwLock<String> leader = RwLock.of("none");

        void elect(String node) throws InterruptedException {
            try (var guard = leader.tryWrite(Duration.ofSeconds(2))) {
                Objects.requireNonNull(guard, "election timed out");
                guard.set(node);
            }
        }
    }

    // The null test is kept in a boolean.
    static class NullTestInFlag {
        private final OptionLock<String> mailbox = OptionLock.empty();

        boolean post(String letter) {
            try (var guard = mailbox.tryLockEmpty()) {
                boolean acquired = guard != null;
                if (acquired) {
                    guard.set(Optional.of(letter));
                }
                return acquired;
            }
        }
    }

    // Optional.ofNullable deals with a failed try.
    static class GuardInOptional {
        private final TryLock<Integer> percent = TryLock.of(0);

        int percent() {
            try (var guard = percent.tryLock()) {
                return Optional.ofNullable(guard).map(g -> g.get()).orElse(-1);
            }
        }
    }

    // The guard is tested before try-with-resources takes it.
    static class TestedBeforeTry {
        private final Mutex<List<String>> outbox = Mutex.of(new ArrayList<>());

        boolean send(String mail) {
            var guard = outbox.tryLock();
            if (guard == null) {
                return false;
            }
            try (guard) {
                return guard.get().add(mail);
            }
        }
    }

    // The upgraded guard is used only in the else branch of the null test.
    static class UpgradeInElseBranch {
        private final RwLock<Integer> best = RwLock.of(0);

        void submit(int score) {
            try (var look = best.upgradeableRead(); var edit = look.tryUpgrade()) {
                if (edit == null) {
                    System.err.println("busy");
                } else {
                    edit.set(Math.max(score, edit.get()));
                }
            }
        }
    }

    // tryWith has a fallback and no guard.
    static class HealthWithFallback {
        private final Mutex<List<String>> faults = Mutex.of(new ArrayList<>());

        String health() {
            return faults.tryWith(f -> f.isEmpty() ? "ok" : "failing", () -> "unknown");
        }
    }

    // The dropped result is the element that was meant to go.
    static class DiscardOldest {
        private final Mutex<Deque<String>> undo = Mutex.of(new ArrayDeque<>());

        void forget() {
            undo.with(Deque::pollLast);
        }
    }

    // deposit changes the account, so its result may be dropped.
    static class DroppedAccountResult {
        static class Account {
            private long cents;
            long deposit(long n) {
                cents += n;
                return cents;
            }
        }

        private final RwLock<Account> account = RwLock.of(new Account());

        void pay(long n) {
            account.withWrite(a -> a.deposit(n));
        }
    }

    // The computed date is used in a comparison.
    static class DueDateInCondition {
        private final Mutex<LocalDate> issued = Mutex.of(LocalDate.now());

        boolean overdue(LocalDate today) {
            return issued.with(d -> d.plusDays(30)).isBefore(today);
        }
    }

    // The keyed section runs for its effect, and has no value to update.
    static class KeyedSideEffect {
        private final KeyedLock<Long> invoices = KeyedLock.create();

        void send(long id, LongFunction<String> mailer) {
            invoices.with(id, () -> mailer.apply(id));
        }
    }

    // update stores the negated flag.
    static class ToggleByUpdate {
        private final PoisonMutex<Boolean> maintenance = PoisonMutex.of(false);

        void toggle() {
            maintenance.update(on -> !on);
        }
    }

    // The assigned parameter is returned to update.
    static class LazyTokenByUpdate {
        private final Mutex<String> token = Mutex.of(null);

        String token(Supplier<String> login) {
            return token.update(t -> {
                if (t == null) {
                    t = login.get();
                }
                return t;
            });
        }
    }

    // The assigned parameter belongs to replaceAll's lambda, which returns it.
    static class InnerLambdaParameter {
        private final Mutex<List<String>> emails = Mutex.of(new ArrayList<>());

        void normalise() {
            emails.run(all -> all.replaceAll(e -> {
                e = e.trim();
                return e.toLowerCase(Locale.ROOT);
            }));
        }
    }

    // recover stores the reassigned parameter.
    static class RepairByRecover {
        private final PoisonMutex<Integer> level = PoisonMutex.of(0);

        boolean repair() {
            return level.recover(n -> {
                if (n < 0) {
                    n = 0;
                }
                return n;
            });
        }
    }

    // The new list is assigned to a field of the value.
    static class FieldOfValueReplaced {
        static class Editor {
            List<String> redo = new ArrayList<>();
        }

        private final Mutex<Editor> editor = Mutex.of(new Editor());

        void typed() {
            editor.run(e -> e.redo = new ArrayList<>());
        }
    }

    // The reassigned local is stored through the guard.
    static class GrowThenSet {
        private final RwLock<int[]> table = RwLock.of(new int[4]);

        void grow() {
            try (var guard = table.write()) {
                int[] t = guard.get();
                t = Arrays.copyOf(t, t.length * 2);
                guard.set(t);
            }
        }
    }

    // The recursion is on a reentrant parking lock.
    static class ReentrantRecursion {
        private final Mutex<Map<Integer, Long>> memo = Mutex.of(new HashMap<>(), new dev.latchkey.locks.ReentrantParkingLock());

        long fib(int n) {
            if (n < 2) {
                return n;
            }
            try (var guard = memo.lock()) {
                Long known = guard.get().get(n);
                if (known == null) {
                    known = fib(n - 1) + fib(n - 2);
                    guard.get().put(n, known);
                }
                return known;
            }
        }
    }

    // The inner call runs while unlocked has released the mutex.
    static class RelockWhileUnlocked {
        private final Mutex<Deque<String>> work = Mutex.of(new ArrayDeque<>());

        void step() {
            try (var guard = work.lock()) {
                String job = guard.get().poll();
                if (job != null) {
                    guard.unlocked(() -> work.run(w -> w.add(job + " again")));
                }
            }
        }
    }

    // The same field of two different nodes is two mutexes.
    static class ParentAndChild {
        private final Mutex<Integer> quota = Mutex.of(0);

        ParentAndChild spawn() {
            ParentAndChild child = new ParentAndChild();
            quota.run(q -> child.quota.replace(q / 2));
            return child;
        }
    }

    // The returned action takes the mutex only after the section.
    static class UndoActionLocksLater {
        private final Mutex<Set<String>> flags = Mutex.of(new HashSet<>());

        Runnable enable(String flag) {
            try (var guard = flags.lock()) {
                guard.get().add(flag);
                return () -> flags.run(f -> f.remove(flag));
            }
        }
    }

    // The default read-write lock lets a reader read again.
    static class NestedReads {
        private final RwLock<List<Integer>> readings = RwLock.of(new ArrayList<>());

        int count() {
            return readings.withRead(List::size);
        }

        double mean() {
            return readings.withRead(r -> r.stream().mapToInt(n -> n).sum() / (double) count());
        }
    }

    // The argument's section ends before replace takes the mutex.
    static class ArgumentLockedFirst {
        private final Mutex<String> banner = Mutex.of("hello");

        String swapForNotice() {
            return banner.replace(banner.with(String::isEmpty) ? "welcome" : "back soon");
        }
    }

    // The game is set up before its lock exists.
    static class FactoryFillsFirst {
        static class Game {
            int round;
            String map;
        }

        static PoisonMutex<Game> create(String map) {
            Game game = new Game();
            game.round = 1;
            game.map = map;
            return PoisonMutex.of(game);
        }
    }

    // The variable names a new list before it is used again.
    static class VariableReused {
        List<Mutex<List<String>>> pages(List<String> lines) {
            List<Mutex<List<String>>> pages = new ArrayList<>();
            List<String> page = new ArrayList<>();
            for (String line : lines) {
                page.add(line);
                if (page.size() == 20) {
                    pages.add(Mutex.of(page));
                    page = new ArrayList<>();
                }
            }
            pages.add(Mutex.of(page));
            return pages;
        }
    }

    // After construction the name means the lock, and not the argument.
    static class FieldShadowsArgument {
        private final RwLock<Set<String>> admins;

        FieldShadowsArgument(Set<String> admins) {
            this.admins = RwLock.of(new HashSet<>(admins));
            System.out.println(admins.size() + " admins");
        }

        boolean isAdmin(String user) {
            return admins.withRead(a -> a.contains(user));
        }
    }

    // The creator's reference is to an immutable record.
    static class KeptRecordDefault {
        record Limits(int requests, Duration window) {}
        private final Limits initial = new Limits(100, Duration.ofMinutes(1));
        private final Mutex<Limits> limits = Mutex.of(initial);

        boolean raised() {
            return limits.with(Limits::requests) > initial.requests();
        }
    }

    // The lock holds a clone of the caller's array.
    static class ClonedWeights {
        Mutex<double[]> adopt(double[] weights) {
            Mutex<double[]> shared = Mutex.of(weights.clone());
            Arrays.fill(weights, 0);
            return shared;
        }
    }
}
