package dev.latchkey.errorprone;

import com.google.errorprone.CompilationTestHelper;
import com.google.errorprone.bugpatterns.BugChecker;
import com.google.errorprone.bugpatterns.MustBeClosedChecker;
import org.junit.jupiter.api.Test;

class ChecksTest {
    private static final String STRICT = "-XepOpt:Latchkey:Strict=true";

    private static void check(Class<? extends BugChecker> checker, String members, String... flags) {
        CompilationTestHelper.newInstance(checker, ChecksTest.class)
                .setArgs(flags)
                .addSourceLines("Test.java", """
                        import dev.latchkey.*;
                        import dev.latchkey.thread.*;
                        import java.util.*;
                        import java.util.concurrent.*;
                        import java.util.function.*;
                        class Test {
                          Mutex<List<String>> list;
                          RwLock<Map<String, Integer>> map;
                          Mutex<Integer> count;
                          final KeyedMutex<String, List<String>> carts = KeyedMutex.of(id -> new ArrayList<>());
                          final AsyncMutex<List<String>> log = AsyncMutex.of(new ArrayList<>());
                          ExecutorService pool;
                          Object field;
                        """ + members + "}")
                .doTest();
    }

    @Test
    void valueOrViewReturnedFromALambdaIsReported() {
        check(GuardedValueEscapes.class, """
                void f(PoisonMutex<int[]> cells, McsMutex<StringBuilder> text, McsMutex.LocalNode key, OptionLock<BitSet> bits) {
                  // BUG: Diagnostic contains: is returned, and so can be used after its lock is released. Pass on a
                  // copy
                  list.with(l -> l);
                  // BUG: Diagnostic contains: is returned
                  map.withRead(m -> m.keySet());
                  // BUG: Diagnostic contains: is returned
                  list.tryWith(l -> l.isEmpty() ? null : Collections.unmodifiableList(l), () -> null);
                  map.withWrite(m -> {
                    var alias = (Object) m;
                    // BUG: Diagnostic contains: is returned
                    return alias;
                  });
                  // BUG: Diagnostic contains: is returned
                  cells.attempt(c -> c);
                  // BUG: Diagnostic contains: is returned
                  text.with(key, t -> t);
                  // BUG: Diagnostic contains: is returned
                  bits.tryCopy(b -> b);
                  // BUG: Diagnostic contains: kept in a field
                  list.run(l -> field = l);
                }
                """);
    }

    @Test
    void valueKeptFromAGuardIsReported() {
        check(GuardedValueEscapes.class, """
                Object f(Object[] out) {
                  List<String> outer;
                  try (var guard = list.lock()) {
                    // BUG: Diagnostic contains: kept in a field
                    this.field = guard.get();
                    // BUG: Diagnostic contains: kept in an outer variable
                    outer = guard.get();
                    var inner = guard.get();
                    // BUG: Diagnostic contains: kept in an outer variable
                    out[0] = inner.iterator();
                  }
                  try (var guard = map.upgradeableRead()) {
                    // BUG: Diagnostic contains: is returned
                    return guard.get();
                  }
                }
                Supplier<Integer> g() {
                  try (var guard = list.lock()) {
                    // BUG: Diagnostic contains: is returned
                    return guard.get()::size;
                  }
                }
                """);
    }

    @Test
    void valueCapturedByATaskIsReportedUnlessTheSectionWaits() {
        check(GuardedValueEscapes.class, """
                void f(Scope outer) throws Exception {
                  try (var guard = list.lock()) {
                    var l = guard.get();
                    // BUG: Diagnostic contains: captured by a task
                    pool.execute(() -> l.add(""));
                    // BUG: Diagnostic contains: captured by a task
                    new Thread(l::clear).start();
                    // BUG: Diagnostic contains: captured by a task
                    CompletableFuture.runAsync(new Runnable() { public void run() { l.clear(); } });
                  }
                  // BUG: Diagnostic contains: captured by a task
                  list.run(l -> outer.spawn(() -> l.clear()));

                  list.run(l -> pool.submit(() -> l.add("")).get());
                  list.run(l -> Scope.run(inner -> inner.spawn(l::clear)));
                  list.run(l -> { var copy = List.copyOf(l); pool.execute(() -> copy.size()); });
                }
                """);
    }

    @Test
    void valueOfAKeyIsFollowedAndTheKeyIsNot() {
        check(GuardedValueEscapes.class, """
                Object f(KeyedMutex<List<String>, Integer> counts) {
                  // BUG: Diagnostic contains: is returned
                  carts.with("id", cart -> cart);
                  // BUG: Diagnostic contains: kept in a field
                  carts.run("id", cart -> field = cart);
                  counts.with(List.of(), n -> n);
                  field = carts.remove("id");
                  try (var guard = carts.lock("id")) {
                    // BUG: Diagnostic contains: is returned
                    return guard.get();
                  }
                }
                """);
    }

    @Test
    void asyncSectionMayLendItsValueToItsStageButNotReturnIt() {
        check(GuardedValueEscapes.class, """
                void f(CompletableFuture<String> fetched) {
                  // BUG: Diagnostic contains: is returned
                  log.with(lines -> lines);
                  // BUG: Diagnostic contains: captured by a task
                  log.with(lines -> CompletableFuture.runAsync(lines::clear));
                  // BUG: Diagnostic contains: is returned
                  log.withAsync(lines -> CompletableFuture.completedFuture(lines));
                  // BUG: Diagnostic contains: is returned
                  log.withAsync(lines -> { return fetched.thenApply(line -> lines); });
                  // BUG: Diagnostic contains: kept in a field
                  log.withAsync(lines -> fetched.thenRun(() -> field = lines));
                  log.withAsync(lines -> CompletableFuture.runAsync(lines::clear));
                  log.withAsync(lines -> CompletableFuture.supplyAsync(() -> lines.size()));
                  log.withAsync(lines -> fetched.thenApply(lines::add));
                  log.run(lines -> lines.iterator());
                }
                """);
    }

    @Test
    void strictChecksKnowKeysStagesAndNamedFactories() {
        check(GuardedValueMayEscape.class, """
                void f() {
                  // BUG: Diagnostic contains: after its lock is released
                  field = carts.with("id", List::iterator);
                  // BUG: Diagnostic contains: after its lock is released
                  field = log.withAsync(lines -> CompletableFuture.supplyAsync(() -> lines.stream().sorted()));
                  field = log.withAsync(lines -> CompletableFuture.supplyAsync(() -> lines.add("")));
                  log.update(lines -> new ArrayList<>()).join();
                }
                """, STRICT);
        check(NestedSameMutex.class, """
                final Mutex<Integer> named = Mutex.ofNamed("named", 0);
                void f() {
                  // BUG: Diagnostic contains: already holds
                  named.run(n -> named.run(m -> {}));
                  carts.run("one", one -> carts.run("other", other -> other.addAll(one)));
                  log.with(lines -> log.with(List::size));
                }
                """, STRICT);
        check(GuardedValueAliased.class, """
                void f() {
                  List<String> kept = new ArrayList<>();
                  list = Mutex.ofNamed("named", kept);
                  // BUG: Diagnostic contains: bypasses
                  kept.clear();
                  List<String> also = new ArrayList<>();
                  field = AsyncMutex.of(also);
                  // BUG: Diagnostic contains: bypasses
                  also.clear();
                  List<String> later = new ArrayList<>();
                  dev.latchkey.McsMutex.<List<String>>of(List.of()).replace(new dev.latchkey.McsMutex.LocalNode(), later);
                  // BUG: Diagnostic contains: bypasses
                  later.clear();
                }
                """, STRICT);
    }

    @Test
    void mutabilityFollowsTheType() {
        check(GuardedValueEscapes.class, """
                enum Color { RED; int uses; }
                record Point(int x, String name, Color color, Point next, java.time.Instant when) {}
                record Bag(List<String> items) {}
                record Box<T>(T content) {}
                static class Counter { int count; }
                static class Frozen { final long id = 0; }
                @com.google.errorprone.annotations.Immutable static class Trusted { int cachedHash; }
                <T> void f(Mutex<String> a, Mutex<Color> b, Mutex<Point> c, Mutex<Frozen> d, Mutex<Trusted> e, Mutex<T> f,
                    Mutex<Box<String>> g, Mutex<Optional<String>> h, Mutex<ConcurrentHashMap<String, String>> i,
                    Mutex<java.math.BigDecimal> j, Mutex<Bag> bag, Mutex<Counter> counter, Mutex<Box<int[]>> box) {
                  count.with(v -> v); a.with(v -> v); b.with(v -> v); c.with(v -> v); d.with(v -> v); e.with(v -> v);
                  f.with(v -> v); g.with(v -> v); h.with(v -> v); i.with(v -> v); j.with(v -> v);
                  // BUG: Diagnostic contains: is returned
                  bag.with(v -> v);
                  // BUG: Diagnostic contains: is returned
                  counter.with(v -> v);
                  // BUG: Diagnostic contains: is returned
                  box.with(v -> v);
                }
                """);
    }

    @Test
    void copiesHandOversAndSuppressedCodeAreNotReported() {
        check(GuardedValueEscapes.class, """
                static class Node { Node next; }
                Object copies(Mutex<Node> ring) {
                  list.with(l -> new ArrayList<>(l));
                  list.with(l -> l.stream().map(s -> { return l; }).count());
                  list.run(l -> l.iterator());
                  list.update(l -> l);
                  ring.run(node -> node.next = node);
                  try (var guard = list.lock()) {
                    List<String> local;
                    local = guard.get();
                    var changed = guard.get();
                    changed = List.copyOf(changed);
                    field = changed;
                    return guard.get().size();
                  }
                }
                List<String> drain() {
                  try (var guard = list.lock()) {
                    var old = guard.get();
                    guard.set(new ArrayList<>());
                    return old;
                  }
                }
                List<String> borrowed(Guard<List<String>> callersGuard) {
                  return callersGuard.get();
                }
                @SuppressWarnings("GuardedValueEscapes")
                Object suppressed() {
                  return list.with(l -> l);
                }
                """);
    }

    @Test
    void assignmentToTheParameterIsReported() {
        check(LockLambdaAssignsParameter.class, """
                static class Node { Node next; int size; }
                void f(Mutex<Node> chain) {
                  // BUG: Diagnostic contains: Use update
                  count.run(n -> n = n + 1);
                  // BUG: Diagnostic contains: Use update
                  count.with(n -> ++n);
                  // BUG: Diagnostic contains: Use update
                  count.tryRun(n -> { n += 2; });
                  // BUG: Diagnostic contains: Use update
                  map.runWrite(m -> m = new HashMap<>());
                  count.update(n -> ++n);
                  count.with(n -> -n);
                  chain.run(node -> { for (; node != null; node = node.next) node.size++; });
                }
                @SuppressWarnings("LockLambdaAssignsParameter")
                void suppressed() {
                  count.run(n -> n++);
                }
                """);
    }

    @Test
    void errorPronesOwnChecksCatchALeakedGuard() {
        check(MustBeClosedChecker.class, """
                void f(TryLock<String> movable) {
                  // BUG: Diagnostic contains: MustBeClosed
                  list.lock().get().clear();
                  field = movable.tryLock();
                }
                void g() {
                  // BUG: Diagnostic contains: MustBeClosed
                  var look = map.tryRead();
                }
                """);
    }

    @Test
    void errorPronesOwnChecksCatchAnUncheckedTry() {
        check(com.google.errorprone.bugpatterns.CheckReturnValue.class, """
                void f(dev.latchkey.locks.ParkingLock lock, TryLock<String> movable) {
                  // BUG: Diagnostic contains: CheckReturnValue
                  lock.tryLock();
                  // BUG: Diagnostic contains: CheckReturnValue
                  movable.tryLock();
                  // BUG: Diagnostic contains: CheckReturnValue
                  list.tryRun(List::clear);
                }
                """);
    }
}
