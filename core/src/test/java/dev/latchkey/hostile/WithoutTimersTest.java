package dev.latchkey.hostile;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;

/** The contract suites pass with no timer to mend a lost wake-up, and then fail if any one wake is deleted. */
@Tag("once")
class WithoutTimersTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "locks.LockContractTest",
                "locks.RawLockContractTest",
                "locks.ConditionContractTest",
                "locks.ReadWriteContractTest",
                "locks.UpgradeContractTest",
                "locks.WakeUpTest",
                "MutexTest",
                "MutexWaitTest",
                "RwLockTest",
                "KeyedLockTest",
                "KeyedMutexTest",
                "LockAllTest",
                "InterruptTest",
                "OnceTest",
                "thread.BarrierTest",
                "thread.ParkerTest",
                "thread.WaitGroupTest"
            })
    void suitePasses(String suite) throws Exception {
        assertThat(Fork.plain(Timerless.class, List.of(), Suite.class.getName(), suite))
                .matches("(?s)(.*\\R)?[1-9]\\d* passed");
    }

    @ParameterizedTest
    @CsvSource({
        "Mutex.free:run, InterruptTest",
        "AbstractParkingLock.release:run, locks.LockContractTest",
        "WaitQueue.passOn:wakeFirst, locks.LockContractTest",
        "WaitQueue.join:setWakeWanted, locks.ConditionContractTest",
        "WaitQueue.waitInLine:setWakeWanted, locks.WakeUpTest",
        "WaitQueue.leave:setWakeWanted, locks.WakeUpTest",
        "WaitQueue.leave:passOn, locks.WakeUpTest",
        "ReadWriteState.unlockWrite:changed, locks.ReadWriteContractTest",
        "ReadWriteState.unlockRead:changed, locks.ReadWriteContractTest",
        "ReadWriteState.unlockUpgrade:changed, locks.UpgradeContractTest",
        "ReadWriteState.tryUpgradeFirst:changed, locks.WakeUpTest",
        "ConditionQueue.signal:wakeSurely, locks.ConditionContractTest",
        "EventQueue.wakeAll:wakeSurely, thread.WaitGroupTest",
        "Watchers.releaseAndSignalOne:wake, MutexWaitTest",
        "Watchers.releaseUntil:signalAnyOne, MutexWaitTest"
    })
    void suiteFailsWithoutTheWake(String call, String suite) throws Exception {
        List<String> flags = List.of("-Dtest.deletedCall=" + call, "-Dtest.limitMillis=1500");
        assertThat(Fork.plain(Timerless.class, flags, Suite.class.getName(), suite))
                .contains("deleted")
                .containsPattern("FAILED .*(is stuck at|Timeout)");
    }

    /** Runs one suite up to its first failure. */
    static final class Suite implements TestExecutionListener {
        private int passed;

        public static void main(String[] args) throws Exception {
            Suite suite = new Suite();
            var request = LauncherDiscoveryRequestBuilder.request()
                    .selectors(DiscoverySelectors.selectClass(Class.forName("dev.latchkey." + args[0])))
                    .configurationParameter(
                            "junit.jupiter.execution.timeout.default", 2 * Long.getLong("test.limitMillis") + " ms")
                    .configurationParameter("junit.jupiter.execution.timeout.thread.mode.default", "SEPARATE_THREAD")
                    .build();
            LauncherFactory.create().execute(request, suite);
            System.out.println(suite.passed + " passed");
        }

        @Override
        public void executionFinished(TestIdentifier test, TestExecutionResult result) {
            if (result.getStatus() == TestExecutionResult.Status.FAILED) {
                System.out.println("FAILED " + test.getUniqueId() + ": " + result.getThrowable());
                Runtime.getRuntime().halt(0);
            }
            passed += test.isTest() && result.getStatus() == TestExecutionResult.Status.SUCCESSFUL ? 1 : 0;
        }
    }
}
