package dev.latchkey.model;

import dev.latchkey.internal.jvm.Handles;
import dev.latchkey.internal.jvm.Scheduler;
import dev.latchkey.internal.jvm.StackRoom;
import dev.latchkey.internal.jvm.ThreadIds;
import dev.latchkey.internal.observe.Regions;
import dev.latchkey.internal.observe.WaitRegistry;
import dev.latchkey.internal.queue.Engine;
import dev.latchkey.internal.queue.Watchdog;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jetbrains.kotlinx.lincheck.Actor;
import org.jetbrains.kotlinx.lincheck.execution.ExecutionScenario;
import org.jetbrains.lincheck.datastructures.ManagedStrategyGuaranteeKt;
import org.jetbrains.lincheck.datastructures.ModelCheckingOptions;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Validate;
import org.jetbrains.lincheck.datastructures.verifier.EpsilonVerifier;

/** Runs a few threads' steps under many schedules, and fails on a hang, a throw or a false {@link #require}. */
public final class Model {
    static final int SCALE = Integer.getInteger("stress.scale", 1);
    private static final int SCHEDULES = 300;

    interface Step {
        void run() throws Exception;
    }

    /** Lincheck makes the instances, so the scenario reaches them through here. */
    private static Consumer<Model> scenario;

    private final Step[] threads = new Step[3];
    private int threadCount;
    private Step finalCheck = () -> {};
    private Throwable failure;

    public Model() {
        Scheduler.reset();
        Watchdog.setSignalWakes(false);
        scenario.accept(this);
    }

    /** {@code setUp} runs afresh before each schedule. */
    static void check(Consumer<Model> setUp) throws NoSuchMethodException {
        check(SCHEDULES, setUp);
    }

    static void check(int schedules, Consumer<Model> setUp) throws NoSuchMethodException {
        scenario = setUp;
        List<List<Actor>> parallel = new ArrayList<>();
        for (int i = new Model().threadCount - 1; i >= 0; i--) {
            parallel.add(0, List.of(new Actor(Model.class.getMethod("runThread", int.class), List.of(i))));
        }
        options()
                .iterations(0)
                .invocationsPerIteration(schedules * SCALE)
                .addCustomScenario(new ExecutionScenario(List.of(), parallel, List.of(), null))
                .verifier(EpsilonVerifier.class)
                .minimizeFailedScenario(false)
                .check(Model.class);
    }

    static ModelCheckingOptions options() {
        return new ModelCheckingOptions()
                .addGuarantee(ManagedStrategyGuaranteeKt.forClasses(
                                StackRoom.class.getName(),
                                ThreadIds.class.getName(),
                                Regions.class.getName(),
                                Handles.class.getName(),
                                Engine.class.getName(),
                                "dev.latchkey.internal.event.EventSpin")
                        .allMethods()
                        .ignore())
                // It only watches, and the growth of its table would make schedules impossible to replay.
                .addGuarantee(ManagedStrategyGuaranteeKt.forClasses(WaitRegistry.class.getName())
                        .allMethods()
                        .ignore())
                .addGuarantee(ManagedStrategyGuaranteeKt.forClasses(Scheduler.class.getName())
                        .methods("nanoTime", "replace")
                        .ignore());
    }

    static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new AssertionError(otherwise);
        }
    }

    void thread(Step step) {
        threads[threadCount++] = step;
    }

    /** Adds a thread that, once it sleeps, does not run again until the {@code others} have ended. */
    void heldBackThread(Step step, List<Step> others) {
        thread(() -> {
            Scheduler.holdBackCaller();
            step.run();
        });
        for (Step other : others) {
            Scheduler.expectOther();
            thread(() -> {
                try {
                    other.run();
                } finally {
                    Scheduler.otherEnded();
                }
            });
        }
    }

    void afterwards(Step step) {
        finalCheck = step;
    }

    @Operation
    public void runThread(int index) {
        try {
            threads[index].run();
        } catch (Exception | AssertionError e) {
            failure = e;
        }
    }

    @Validate
    public void validate() throws Exception {
        if (failure != null) {
            throw new AssertionError(failure);
        }
        finalCheck.run();
    }
}
