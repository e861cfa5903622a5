package app;

import dev.latchkey.AsyncMutex;
import dev.latchkey.KeyedMutex;
import dev.latchkey.Mutex;
import dev.latchkey.OptionLock;
import dev.latchkey.RwLock;
import dev.latchkey.TryLock;
import dev.latchkey.atomic.CachePadded;
import dev.latchkey.atomic.PaddedLong;
import dev.latchkey.diagnostics.Contention;
import dev.latchkey.diagnostics.Waits;
import dev.latchkey.locks.BargingMcsLock;
import dev.latchkey.locks.McsLock;
import dev.latchkey.locks.ParkingLock;
import dev.latchkey.locks.ReentrantParkingLock;
import dev.latchkey.locks.SpinLock;
import dev.latchkey.locks.SpinReadWriteLock;
import dev.latchkey.locks.TicketLock;
import dev.latchkey.thread.Barrier;
import dev.latchkey.thread.Parker;
import dev.latchkey.thread.Scope;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An application that reaches each part of the library that goes by names. It returns a line for each. */
@SuppressWarnings("try")
public final class Tour implements Callable<List<String>> {
    public static final List<String> EXPECTED = List.of(
            "exclusive [2000, 2000, 2000, 2000, 2000, 2000, 2000, 2000]",
            "shared [2000, 2000]",
            "small 1 2 3 4 5 6 true",
            "keyed 2000",
            "Mutex \"ledger\"[ParkingLock[unlocked]] blames app.",
            "json {\"count\":1} {\"count\":1} Long Long",
            "refused true");

    public static final class Bean {
        public Mutex<Long> count = Mutex.of(1L);
    }

    /** Also reads each stream that is named, and prints what it held. */
    @SuppressWarnings("BanSerializableRead")
    public static void main(String[] streams) throws Exception {
        new Tour().call().forEach(System.out::println);
        for (String stream : streams) {
            try (ObjectInputStream in = new ObjectInputStream(Files.newInputStream(Path.of(stream)))) {
                Object read = in.readObject();
                ByteArrayOutputStream again = new ByteArrayOutputStream();
                try (ObjectOutputStream out = new ObjectOutputStream(again)) {
                    out.writeObject(read);
                }
                System.out.println(
                        "same " + java.util.Arrays.equals(again.toByteArray(), Files.readAllBytes(Path.of(stream))));
            }
        }
    }

    private static void contend(Runnable step) {
        Barrier start = new Barrier(4);
        Scope.builder()
                .timeout(Duration.ofDays(1))
                .run(scope -> IntStream.range(0, 4)
                        .forEach(worker -> scope.spawn(() -> {
                            start.await();
                            IntStream.range(0, 500).forEach(i -> step.run());
                        })));
    }

    private static int count(Mutex<Integer> mutex) {
        contend(() -> mutex.update(n -> n + 1));
        return mutex.unguarded();
    }

    private static int count(RwLock<Integer> lock) {
        contend(() -> lock.update(n -> n + lock.withRead(same -> 1)));
        return lock.unguarded();
    }

    private static String blame() throws InterruptedException {
        Mutex<Integer> ledger = Mutex.ofNamed("ledger", 0);
        try (Contention.Profile profile = Contention.start()) {
            while (profile.sites().isEmpty()) {
                Scope.run(scope -> ledger.run(held -> {
                    scope.spawn(() -> ledger.run(later -> {}));
                    while (Waits.current().isEmpty()) {
                        Thread.sleep(1);
                    }
                    Thread.sleep(5);
                }));
            }
            return ledger + " blames "
                    + profile.sites().get(0).stack().get(0).getClassName().substring(0, 4);
        }
    }

    private static boolean isRefusedWithoutAModule(Object holder) {
        try {
            return new tools.jackson.databind.ObjectMapper().writeValueAsString(holder) == null;
        } catch (RuntimeException e) {
            return e.getMessage().contains("cannot see the value");
        }
    }

    @Override
    public List<String> call() throws Exception {
        Stream<Mutex<Integer>> borrowed = Stream.of(
                        new ParkingLock(),
                        new ReentrantParkingLock(),
                        new SpinLock(),
                        new TicketLock(),
                        new McsLock(),
                        new BargingMcsLock())
                .map(lock -> Mutex.of(0, lock));
        KeyedMutex<String, Integer> keyed = KeyedMutex.of(key -> 0);
        contend(() -> keyed.update("key", n -> n + 1));
        Parker parker = new Parker();
        parker.unparker().unpark();
        var two = new com.fasterxml.jackson.databind.ObjectMapper()
                .registerModule(new dev.latchkey.jackson2.LatchkeyModule());
        var three = tools.jackson.databind.json.JsonMapper.builder()
                .addModule(new dev.latchkey.jackson3.LatchkeyModule())
                .build();
        Object readByTwo = two.readValue("{\"count\":2}", Bean.class).count.unguarded();
        Object readByThree = three.readValue("{\"count\":2}", Bean.class).count.unguarded();
        return List.of(
                "exclusive "
                        + Stream.concat(Stream.of(Mutex.of(0), Mutex.padded(0)), borrowed)
                                .map(Tour::count)
                                .toList(),
                "shared " + List.of(count(RwLock.of(0)), count(RwLock.of(0, new SpinReadWriteLock()))),
                "small " + TryLock.of(1).replace(0) + " " + OptionLock.of(2).spinTake() + " "
                        + AsyncMutex.of(3).with(n -> n).join() + " "
                        + PaddedLong.of(4).get() + " "
                        + CachePadded.of(5).get() + " " + Mutex.peaceful(6).replace(0) + " "
                        + parker.park(Duration.ZERO),
                "keyed " + keyed.remove("key").orElseThrow(),
                blame(),
                "json " + two.writeValueAsString(new Bean()) + " " + three.writeValueAsString(new Bean()) + " "
                        + readByTwo.getClass().getSimpleName() + " "
                        + readByThree.getClass().getSimpleName(),
                "refused " + isRefusedWithoutAModule(TryLock.of(1)));
    }
}
