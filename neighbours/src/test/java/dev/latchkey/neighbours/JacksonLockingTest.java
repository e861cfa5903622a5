package dev.latchkey.neighbours;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonIdentityInfo;
import com.fasterxml.jackson.annotation.JsonMerge;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonValue;
import com.fasterxml.jackson.annotation.ObjectIdGenerators;
import dev.latchkey.Mutex;
import dev.latchkey.RwLock;
import dev.latchkey.diagnostics.Waits;
import dev.latchkey.thread.Scope;
import dev.latchkey.thread.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.locks.StampedLock;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What both adapters do that an AtomicReference does not: they lock. */
@SuppressWarnings("try")
class JacksonLockingTest {
    public static final class Settings {
        @JsonMerge
        public final Mutex<Map<String, Integer>> limits = Mutex.of(new TreeMap<>(Map.of("a", 1)));

        @JsonMerge
        public RwLock<List<String>> hosts = RwLock.of(null);
    }

    public static final class Point {
        public int x = 1;
        public int y = 2;
    }

    @JsonIdentityInfo(generator = ObjectIdGenerators.IntSequenceGenerator.class)
    public static final class Node {
        @JsonMerge
        public RwLock<Node> owner;
    }

    @JsonTypeInfo(use = JsonTypeInfo.Id.NAME)
    @JsonSubTypes(@JsonSubTypes.Type(value = Circle.class, name = "circle"))
    interface Shape {}

    record Circle(int radius) implements Shape {}

    public static final class Typed {
        @JsonMerge
        @JsonTypeInfo(use = JsonTypeInfo.Id.NAME, include = JsonTypeInfo.As.WRAPPER_ARRAY)
        @JsonSubTypes({
            @JsonSubTypes.Type(value = TreeMap.class, name = "map"),
            @JsonSubTypes.Type(value = TreeSet.class, name = "set"),
            @JsonSubTypes.Type(value = Locks.class, name = "locks")
        })
        public Mutex<Object> value = Mutex.of(new TreeMap<>(Map.of("a", 1)));
    }

    public static final class Totals {
        @JsonMerge
        public Mutex<Map<Integer, Long>> byYear = Mutex.of(new TreeMap<>());

        @JsonMerge
        public RwLock<List<Long>> all = RwLock.of(new ArrayList<>());

        @JsonMerge
        public Mutex<Map<Integer, Mutex<?>>> notes = Mutex.of(new TreeMap<>());

        @JsonMerge
        public TreeMap<String, Mutex<List<Long>>> byKind = new TreeMap<>();

        static Totals of(int year, long total) {
            Totals totals = new Totals();
            totals.byKind.put("sales", Mutex.of(new ArrayList<>(List.of(total))));
            totals.byYear.unguarded().put(year, total);
            totals.all.unguarded().add(total);
            totals.notes.unguarded().put(year, Mutex.of("in " + year));
            return totals;
        }
    }

    @SuppressWarnings({"rawtypes", "serial"})
    public static final class Locks extends ArrayList<Mutex> {}

    @SuppressWarnings("rawtypes")
    record Raw(Mutex outer, Mutex<List<Mutex>> inList, Mutex<Mutex[]> inArray, Mutex<Locks> inherited) {}

    @SuppressWarnings("rawtypes")
    public static final class Nested {
        @JsonMerge
        public Mutex<Map<String, Mutex>> points = Mutex.of(new TreeMap<>());
    }

    record Pair(Mutex<String> given, RwLock<String> absent) {}

    private static void awaitQueued(int threads, List<Task<?>> tasks) {
        while (Waits.current().size() < threads && tasks.stream().noneMatch(Task::isDone)) {
            Thread.onSpinWait();
        }
    }

    @ParameterizedTest
    @EnumSource
    void valueThatIsBeingChangedIsWrittenWhole(Jackson jackson) {
        Mutex<int[]> mutex = Mutex.of(new int[2]);
        RwLock<int[]> shared = RwLock.of(new int[2]);
        Scope.run(scope -> {
            Task<String> json = mutex.with(one -> shared.withWrite(other -> {
                one[0] = 1;
                other[0] = 2;
                Task<String> first = scope.fork(() -> jackson.write(mutex));
                Task<String> second = scope.fork(() -> jackson.write(shared));
                awaitQueued(2, List.of(first, second));
                one[1] = 1;
                other[1] = 2;
                return scope.fork(() -> first.join() + second.join());
            }));
            assertThat(json.join()).isEqualTo("[1,1][2,2]");
        });
    }

    @ParameterizedTest
    @EnumSource
    void mergeKeepsTheLockAndWaitsForItsHolders(Jackson jackson) throws Exception {
        Settings settings = new Settings();
        RwLock<List<String>> hosts = settings.hosts;
        Scope.run(scope -> {
            try (var limits = settings.limits.lock();
                    var reading = hosts.read()) {
                awaitQueued(
                        2,
                        List.of(
                                scope.fork(() -> jackson.merge("{'limits':{'b':2}}", settings)),
                                scope.fork(() -> jackson.merge("{'hosts':['left']}", settings))));
                assertThat(limits.get()).containsOnlyKeys("a");
                assertThat(reading.get()).isNull();
                limits.set(new TreeMap<>(Map.of("c", 3)));
            }
        });
        assertThat(settings.hosts).isSameAs(hosts);
        assertThat(hosts.unguarded()).containsExactly("left");
        assertThat(jackson.write(settings.limits)).isEqualTo("{'b':2,'c':3}");
    }

    @ParameterizedTest
    @EnumSource
    void readerForUpdatingMergesWithOrWithoutTheValuesType(Jackson jackson) throws Exception {
        Point point = new Point();
        Mutex<Point> mutex = Mutex.of(point);
        assertThat(jackson.merge("{'x':5}", mutex)).isSameAs(mutex);
        assertThat(jackson.merge("{'y':6}", mutex, Point.class)).isSameAs(mutex);
        assertThat(mutex.unguarded()).isSameAs(point);
        assertThat(jackson.write(point)).isEqualTo("{'x':5,'y':6}");

        RwLock<Map<String, Integer>> limits = RwLock.of(new TreeMap<>(Map.of("a", 1)));
        jackson.merge("{'b':2}", limits);
        assertThat(limits.unguarded()).isEqualTo(Map.of("a", 1, "b", 2));
        Mutex<Long> count = Mutex.of(1L);
        jackson.merge("2", count);
        assertThat(count.unguarded()).isEqualTo(2L);
    }

    @ParameterizedTest
    @EnumSource
    void containerWithATypeIdKeepsItsEntries(Jackson jackson) throws Exception {
        Typed typed = new Typed();
        Mutex<Object> lock = typed.value;
        jackson.merge("{'value':['map',{'b':2}]}", typed);
        assertThat(lock.unguarded()).isEqualTo(Map.of("a", 1, "b", 2));
        jackson.merge("{'value':['set',[1]]}", typed);
        jackson.merge("{'value':['set',[2]]}", typed);
        assertThat(lock.unguarded()).isEqualTo(Set.of(1, 2));
    }

    @ParameterizedTest
    @EnumSource
    void mergeUnderDefaultTypingKeepsTheEntriesAndTheirTypes(Jackson jackson) throws Exception {
        Totals totals = Totals.of(2001, 1);
        Mutex<Map<Integer, Long>> byYear = totals.byYear;
        RwLock<List<Long>> all = totals.all;
        Mutex<List<Long>> sales = totals.byKind.get("sales");
        jackson.mergeWithDefaultTyping(Totals.of(2002, 2), totals);
        assertThat(totals.byKind.get("sales")).isSameAs(sales);
        assertThat(sales.unguarded()).isEqualTo(List.of(1L, 2L));
        assertThat(totals.byYear).isSameAs(byYear);
        assertThat(totals.all).isSameAs(all);
        assertThat(byYear.unguarded()).isEqualTo(Map.of(2001, 1L, 2002, 2L));
        assertThat(all.unguarded()).isEqualTo(List.of(1L, 2L));
        assertThat(totals.notes.unguarded()).containsOnlyKeys(2001, 2002);
        assertThat(totals.notes.unguarded().get(2002).unguarded()).isEqualTo("in 2002");
    }

    @ParameterizedTest
    @EnumSource
    void rawLockDoesNotTakeTheTypeOfTheLockAroundIt(Jackson jackson) throws Exception {
        Raw raw = jackson.read("{'outer':'a','inList':['b'],'inArray':['c'],'inherited':['d']}", Raw.class);
        assertThat(raw.outer().unguarded()).isEqualTo("a");
        assertThat(raw.inList().unguarded().get(0).unguarded()).isEqualTo("b");
        assertThat(raw.inArray().unguarded()[0].unguarded()).isEqualTo("c");
        assertThat(raw.inherited().unguarded().get(0).unguarded()).isEqualTo("d");

        Typed typed = jackson.read("{'value':['locks',[{'a':1}]]}", Typed.class);
        assertThat(((Locks) typed.value.unguarded()).get(0).unguarded()).isEqualTo(Map.of("a", 1));
    }

    @ParameterizedTest
    @EnumSource
    void rawLockInAMapIsMergedAsItself(Jackson jackson) throws Exception {
        Nested nested = new Nested();
        Mutex<Point> inner = Mutex.of(new Point());
        nested.points.unguarded().put("a", inner);
        jackson.merge("{'points':{'a':{'x':5}}}", nested);
        assertThat(nested.points.unguarded().get("a")).isSameAs(inner);
        assertThat(jackson.write(inner)).isEqualTo("{'x':5,'y':2}");
    }

    /** Jackson's own reference types fail here. */
    @ParameterizedTest
    @EnumSource
    void mergeReplacesAPolymorphicValue(Jackson jackson) throws Exception {
        Mutex<Shape> shape = Mutex.of(new Circle(1));
        jackson.merge("{'@type':'circle','radius':2}", shape, Shape.class);
        assertThat(shape.unguarded()).isEqualTo(new Circle(2));
    }

    @ParameterizedTest
    @EnumSource
    void mergeThatFailsLeavesTheOldEntriesAndAFreeLock(Jackson jackson) {
        Settings settings = new Settings();
        assertThatThrownBy(() -> jackson.merge("{'limits':{'b':'two'}}", settings))
                .hasMessageContaining("two");
        assertThat(settings.limits.isLocked()).isFalse();
        assertThat(settings.limits.unguarded()).isEqualTo(Map.of("a", 1));
    }

    @ParameterizedTest
    @EnumSource
    void cycleTakesALockThatIsNotReentrantOnce(Jackson jackson) throws Exception {
        StampedLock stamped = new StampedLock();
        Node node = new Node();
        node.owner = RwLock.of(node, stamped.asReadWriteLock());
        assertThat(jackson.write(List.of(node.owner, node.owner))).isEqualTo("[{'@id':1,'owner':1},1]");
        jackson.merge("{'@id':1,'owner':1}", node.owner, Node.class);
        assertThat(node.owner.unguarded()).isSameAs(node);
        assertThat(stamped.tryWriteLock()).isNotZero();
    }

    @ParameterizedTest
    @EnumSource
    void lockThatComesTwiceIsTakenBothTimes(Jackson jackson) throws Exception {
        Mutex<Object> mutex = Mutex.of(null);
        mutex.replace(new Object() {
            @JsonValue
            public boolean locked() {
                return mutex.isLocked();
            }
        });
        assertThat(jackson.write(List.of(mutex, mutex))).isEqualTo("[true,true]");
    }

    @ParameterizedTest
    @EnumSource
    void nullOrAbsentPropertyIsALockThatHoldsNull(Jackson jackson) throws Exception {
        Pair pair = jackson.read("{'given':null}", Pair.class);
        assertThat(pair.given().replace("usable")).isNull();
        assertThat(pair.absent().replace("usable")).isNull();
    }

    @ParameterizedTest
    @EnumSource
    void withoutTheModuleJacksonRefuses(Jackson jackson) {
        assertThatThrownBy(() -> jackson.toJson(Mutex.of(1), false)).hasMessageContaining("LatchkeyModule");
    }
}
