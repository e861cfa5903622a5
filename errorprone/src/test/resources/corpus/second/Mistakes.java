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

    // The iterator walks the guarded list after the section.
    static class PlaylistIterator {
        private final RwLock<List<String>> tracks = RwLock.of(new LinkedList<>());

        void enqueue(String track) {
            tracks.runWrite(t -> t.add(track));
        }

        Iterator<String> iterator() {
            return tracks.withRead(List::iterator);
        }
    }

    // tailMap is a live view, and is read after the guard closes.
    static class TimeSeriesWindow {
        private final Mutex<NavigableMap<Long, Double>> points = Mutex.of(new TreeMap<>());

        void record(long at, double value) {
            points.run(p -> p.put(at, value));
        }

        int countSince(long at) {
            SortedMap<Long, Double> window;
            try (var guard = points.lock()) {
                window = guard.get().tailMap(at);
            }
            return window.size();
        }
    }

    // The record keeps the guarded set without copying it.
    static class RosterRecordAliases {
        record Roster(String team, Set<String> players) {}
        private final Mutex<Set<String>> players = Mutex.of(new HashSet<>());

        void join(String name) {
            players.run(p -> p.add(name));
        }

        Roster roster() {
            return players.with(p -> new Roster("blue", p));
        }
    }

    // A mutable customer leaves the section inside an Optional.
    static class OptionalCustomer {
        static class Customer {
            private String email;
            void setEmail(String e) {
                email = e;
            }
        }

        private final RwLock<Map<Long, Customer>> customers = RwLock.of(new HashMap<>());

        Optional<Customer> find(long id) {
            return customers.withRead(all -> Optional.ofNullable(all.get(id)));
        }

        void changeEmail(long id, String email) {
            customers.runWrite(all -> all.get(id).setEmail(email));
        }
    }

    // The method reference stores the guarded array in an outside list.
    static class FrameHistory {
        private final PoisonMutex<byte[]> frame = PoisonMutex.of(new byte[64]);
        private final List<byte[]> history = new CopyOnWriteArrayList<>();

        void paint(int at, byte colour) {
            frame.run(f -> f[at] = colour);
        }

        void remember() {
            frame.run(history::add);
        }
    }

    // The getter's mutable list leaves the section.
    static class OrderLinesGetter {
        static class Order {
            private final List<String> lines = new ArrayList<>();
            List<String> getLines() {
                return lines;
            }
        }

        private final Mutex<Order> order = Mutex.of(new Order());

        void addLine(String line) {
            order.with(Order::getLines).add(line);
        }
    }

    // The future reads the guarded map after the guard closes.
    static class AsyncWordTotal {
        private final Mutex<Map<String, Integer>> words = Mutex.of(new HashMap<>());

        void count(String word) {
            words.run(w -> w.merge(word, 1, Integer::sum));
        }

        CompletableFuture<Integer> distinct() {
            try (var guard = words.lock()) {
                var counts = guard.get();
                return CompletableFuture.supplyAsync(() -> counts.size());
            }
        }
    }

    // A value from the MultiGuard is returned while its mutex still owns it.
    static class WarehouseAfterMove {
        List<String> move(Mutex<List<String>> source, Mutex<List<String>> target, String pallet) {
            try (MultiGuard held = Mutex.lockAll(source, target)) {
                held.get(source).remove(pallet);
                held.get(target).add(pallet);
                return held.get(target);
            }
        }
    }

    // poll removes from the queue under the read lock.
    static class NextTicketUnderRead {
        private final RwLock<Queue<Integer>> tickets = RwLock.of(new PriorityQueue<>());

        Integer next() {
            return tickets.withRead(Queue::poll);
        }
    }

    // Removing through the values view changes the map under the read lock.
    static class PruneThroughView {
        private final RwLock<Map<String, Integer>> stock = RwLock.of(new HashMap<>());

        int productCount() {
            try (var reading = stock.read()) {
                reading.get().values().removeIf(n -> n == 0);
                return reading.get().size();
            }
        }
    }

    // An array element is written under the read lock.
    static class SeatBookedUnderRead {
        private final RwLock<boolean[]> seats = RwLock.of(new boolean[40]);

        boolean book(int seat) {
            return seats.withRead(taken -> {
                if (taken[seat]) {
                    return false;
                }
                taken[seat] = true;
                return true;
            });
        }
    }

    // A setter changes each element under the read lock.
    static class DeviceSetterUnderRead {
        static class Device {
            private long lastSeen;
            void setLastSeen(long t) {
                lastSeen = t;
            }
        }

        private final RwLock<List<Device>> devices = RwLock.of(new ArrayList<>());

        void heartbeat(long now) {
            devices.runRead(all -> {
                for (Device d : all) {
                    d.setLastSeen(now);
                }
            });
        }
    }

    // The list is changed after the write guard was downgraded.
    static class ChangeAfterDowngrade {
        private final RwLock<List<String>> revisions = RwLock.of(new ArrayList<>());

        void publish(String text) {
            try (var edit = revisions.write()) {
                edit.get().add(text);
                try (var look = edit.downgrade()) {
                    if (look.get().size() > 10) {
                        look.get().remove(0);
                    }
                }
            }
        }
    }

    // get reorders an access-ordered map under the read lock.
    static class AccessOrderedThumbnails {
        private final RwLock<Map<String, String>> thumbnails = RwLock.of(new LinkedHashMap<>(16, 0.75f, true));

        String url(String image) {
            return thumbnails.withRead(lru -> lru.get(image));
        }
    }

    // The null branch only logs, and the guard is used anyway.
    static class WarnsButCarriesOn {
        private final RwLock<Set<String>> blocked = RwLock.of(new HashSet<>());

        void block(String address) {
            try (var guard = blocked.tryWrite()) {
                if (guard == null) {
                    System.err.println("busy");
                }
                guard.get().add(address);
            }
        }
    }

    // The keyed guard is null when the tenant is taken.
    static class TenantMigration {
        private final KeyedLock<String> tenants = KeyedLock.create();

        void migrate(String tenant, Consumer<String> step) {
            try (var held = tenants.tryLock(tenant)) {
                step.accept(held.get());
            }
        }
    }

    // tryUpgrade returns null while others are reading.
    static class HighScoreUpgrade {
        private final RwLock<Integer> best = RwLock.of(0);

        void submit(int score) {
            try (var look = best.upgradeableRead()) {
                if (score > look.get()) {
                    try (var edit = look.tryUpgrade()) {
                        edit.set(score);
                    }
                }
            }
        }
    }

    // The second guard is never tested for null.
    static class OnlyFirstGuardTested {
        private final Mutex<Integer> free = Mutex.of(8);
        private final Mutex<Integer> used = Mutex.of(0);

        void allocate() {
            try (var f = free.tryLock(); var u = used.tryLock()) {
                if (f != null) {
                    f.set(f.get() - 1);
                    u.set(u.get() + 1);
                }
            }
        }
    }

    // isLocked does not stand in for a null test.
    static class MailboxLooksFree {
        private final OptionLock<String> mailbox = OptionLock.empty();

        void post(String letter) {
            if (!mailbox.isLocked()) {
                try (var guard = mailbox.tryLockEmpty()) {
                    guard.set(Optional.of(letter));
                }
            }
        }
    }

    // The guard is used on the branch where it is null.
    static class InvertedNullTest {
        private final Mutex<List<String>> outbox = Mutex.of(new ArrayList<>());

        void send(String mail) throws InterruptedException {
            try (var guard = outbox.tryLock(Duration.ofMillis(200))) {
                if (guard == null) {
                    guard.get().add(mail);
                }
            }
        }
    }

    // The negated flag is dropped where update was meant.
    static class MaintenanceToggle {
        private final Mutex<Boolean> maintenance = Mutex.of(false);

        void toggle() {
            maintenance.with(on -> !on);
        }
    }

    // The maximum is dropped where update was meant.
    static class PeakLatency {
        private final RwLock<Long> peak = RwLock.of(0L);

        void observe(long millis) {
            peak.withWrite(p -> Math.max(p, millis));
        }
    }

    // The changed copy is dropped where update was meant.
    static class CopyOnWritePlugins {
        private final Mutex<List<String>> plugins = Mutex.of(List.of());

        void install(String name) {
            plugins.with(old -> {
                List<String> next = new ArrayList<>(old);
                next.add(name);
                return List.copyOf(next);
            });
        }
    }

    // The next state is dropped where update was meant.
    static class TrafficLight {
        enum Light {
            RED, GREEN
        }

        private final Mutex<Light> light = Mutex.of(Light.RED);

        void tick() {
            light.with(l -> switch (l) {
                case RED -> Light.GREEN;
                case GREEN -> Light.RED;
            });
        }
    }

    // The resolved path is dropped where update was meant.
    static class WorkingDirectory {
        private final Mutex<java.nio.file.Path> directory = Mutex.of(java.nio.file.Path.of("."));

        void enter(String child) {
            directory.with(d -> d.resolve(child));
        }
    }

    // The fetched token goes only into the parameter, so it is never cached.
    static class LazyToken {
        private final Mutex<String> token = Mutex.of(null);

        String token(Supplier<String> login) {
            return token.with(t -> {
                if (t == null) {
                    t = login.get();
                }
                return t;
            });
        }
    }

    // The shortened list is assigned to the parameter and lost.
    static class TrimmedHistory {
        private final PoisonMutex<List<String>> history = PoisonMutex.of(new ArrayList<>());

        void add(String command) {
            history.run(h -> {
                h.add(command);
                if (h.size() > 50) {
                    h = new ArrayList<>(h.subList(1, h.size()));
                }
            });
        }
    }

    // The larger array is assigned to the parameter and lost.
    static class GrowingTable {
        private final RwLock<int[]> table = RwLock.of(new int[4]);

        void grow() {
            table.runWrite(t -> t = Arrays.copyOf(t, t.length * 2));
        }
    }

    // The decrement changes only the parameter.
    static class PermitDecrement {
        private final Mutex<Integer> permits = Mutex.of(5);

        boolean consume() {
            return permits.tryRun(p -> {
                --p;
            });
        }
    }

    // The new record is assigned to the parameter and lost.
    static class ThemeSwitch {
        record Preferences(String theme, int fontSize) {}
        private final Mutex<Preferences> preferences = Mutex.of(new Preferences("light", 12));

        void dark() {
            preferences.run(p -> p = new Preferences("dark", p.fontSize()));
        }
    }

    // The method reference locks the mutex that the section holds.
    static class BulkImport {
        private final Mutex<Set<String>> contacts = Mutex.of(new HashSet<>());

        private void add(String contact) {
            contacts.run(c -> c.add(contact));
        }

        void replaceAll(List<String> fresh) {
            contacts.run(c -> {
                c.clear();
                fresh.forEach(this::add);
            });
        }
    }

    // A member of the MultiGuard is locked again.
    static class FeeInsideLockAll {
        private final Mutex<Long> checking = Mutex.of(100L);
        private final Mutex<Long> savings = Mutex.of(0L);

        void save(long n) {
            try (var held = Mutex.lockAll(checking, savings)) {
                held.set(savings, held.get(savings) + n);
                checking.update(c -> c - n);
            }
        }
    }

    // The recursive call takes the held mutex.
    static class RecursiveFibonacci {
        private final Mutex<Map<Integer, Long>> memo = Mutex.of(new HashMap<>());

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

    // The log line locks the mutex inside its own update.
    static class LoggedVolume {
        private final Mutex<Integer> volume = Mutex.of(5);

        void louder() {
            volume.update(v -> {
                System.out.println("was " + this.volume.with(String::valueOf));
                return v + 1;
            });
        }
    }

    // One try-with-resources takes the local mutex twice.
    static class LocalLockedTwice {
        int duplicateFirst() {
            Mutex<List<String>> rows = Mutex.of(new ArrayList<>(List.of("a")));
            try (var in = rows.lock(); var out = rows.lock()) {
                out.get().add(in.get().get(0));
                return out.get().size();
            }
        }
    }

    // The static list is cleared through its own name, without the lock.
    static class StaticDriverTable {
        private static final List<String> DRIVERS = new ArrayList<>();
        private static final RwLock<List<String>> LOCK = RwLock.of(DRIVERS);

        static void register(String driver) {
            LOCK.runWrite(d -> d.add(driver));
        }

        static void unload() {
            DRIVERS.clear();
        }
    }

    // The constructor argument is both guarded and read directly.
    static class InjectedProperties {
        private final Properties source;
        private final Mutex<Properties> properties;

        InjectedProperties(Properties p) {
            this.properties = Mutex.of(p);
            this.source = p;
        }

        void rename(String from, String to) {
            properties.run(p -> p.put(to, p.remove(from)));
        }

        String get(String key) {
            return source.getProperty(key);
        }
    }

    // The creator changes the state after sharing its lock.
    static class GameStateAlias {
        static class Game {
            int round;
        }

        void host(Consumer<PoisonMutex<Game>> lobby) {
            Game game = new Game();
            PoisonMutex<Game> shared = PoisonMutex.of(game);
            lobby.accept(shared);
            game.round = 1;
        }
    }

    // The creator polls its own queue while workers fill it under the lock.
    static class CrawlerFrontier {
        void crawl(ExecutorService workers, List<String> seeds) {
            var frontier = new ArrayDeque<String>();
            var shared = Mutex.of(frontier);
            for (String url : seeds) {
                workers.execute(() -> shared.run(f -> f.add(url)));
            }
            while (!frontier.isEmpty()) {
                System.out.println(frontier.poll());
            }
        }
    }

    // The creator hands out its own reference to the guarded bits.
    static class DirtyPagesGetter {
        private final BitSet bits = new BitSet();
        private final TryLock<BitSet> dirty = TryLock.of(bits);

        void mark(int page) {
            try (var guard = dirty.tryLock()) {
                if (guard != null) {
                    guard.get().set(page);
                }
            }
        }

        BitSet pages() {
            return bits;
        }
    }
}
