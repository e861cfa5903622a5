package dev.latchkey.locks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.latchkey.diagnostics.NonBlocking;
import dev.latchkey.testing.Agent;
import dev.latchkey.testing.ConcurrentTest;
import dev.latchkey.testing.ReadWriteKind;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** What every {@link UpgradeableReadWriteLock} promises. */
@ParameterizedClass
@MethodSource("dev.latchkey.testing.ReadWriteKind#upgradeable")
class UpgradeContractTest extends ConcurrentTest {
    private final Lock read;
    private final Lock write;
    private final Lock upgrade;
    private int value;

    UpgradeContractTest(ReadWriteKind kind) {
        UpgradeableReadWriteLock lock = (UpgradeableReadWriteLock) kind.create();
        this.read = lock.readLock();
        this.write = lock.writeLock();
        this.upgrade = lock.upgradeLock();
    }

    @Test
    void readersEnterBesideTheHolderWhoeverElseWaits() {
        upgrade.lock();
        agent().start(upgrade::lockInterruptibly).blocked();
        agent().run(read::lock);
        agent().start(write::lockInterruptibly).blocked();
        agent().run(read::lock);
        assertThat(agent().<Boolean>call(upgrade::tryLock)).isFalse();
    }

    @Test
    void readerQueuedBehindWouldBeUpgradersEntersWithTheFirst() {
        write.lock();
        agent().start(upgrade::lockInterruptibly).blocked();
        agent().start(upgrade::lockInterruptibly).blocked();
        var reading = agent().start(read::lock).blocked();
        write.unlock();
        reading.get();
    }

    @Test
    void noWriterGetsInBeforeTheUpgrade() {
        Agent reader = agent().run(read::lock);
        Agent holder = agent().run(upgrade::lock);
        var writing = agent().start(() -> {
                    write.lock();
                    value = 1;
                    write.unlock();
                })
                .blocked();
        var upgrading = holder.start(write::lock).blocked();
        var lateReader = agent().start(() -> {
                    read.lock();
                    read.unlock();
                })
                .blocked();
        reader.run(read::unlock);
        upgrading.get();
        assertThat(value).isZero();
        holder.run(write::unlock);
        lateReader.get();
        writing.blocked();
        holder.run(upgrade::unlock);
        writing.get();
    }

    @Test
    void upgradeThatGivesUpKeepsTheHoldAndAdmitsReaders() throws Exception {
        agent().run(read::lock);
        Agent holder = agent().run(upgrade::lock);
        assertThat(holder.<Boolean>call(write::tryLock)).isFalse();
        assertThat(holder.call(() -> write.tryLock(1, TimeUnit.MILLISECONDS))).isFalse();
        var upgrading = holder.start(write::lockInterruptibly).blocked();
        var reading = agent().start(read::lock).blocked();
        holder.interrupt();
        assertThatThrownBy(upgrading::get).isInstanceOf(InterruptedException.class);
        reading.get();
        assertThat(upgrade.tryLock(1, TimeUnit.MILLISECONDS)).isFalse();
    }

    @Test
    void checkThenUpgradeLosesNoUpdate() throws Exception {
        inParallel(4, worker -> {
            for (int i = 0; i < 1_000; i++) {
                if (worker == 0) {
                    write.lock();
                    value++;
                    write.unlock();
                } else {
                    read.lock();
                    read.unlock();
                    upgrade.lock();
                    int seen = value;
                    write.lock();
                    value = seen + 1;
                    write.unlock();
                    upgrade.unlock();
                }
            }
        });
        assertThat(value).isEqualTo(4_000);
    }

    @Test
    void timedTriesWaitForTheWriterAndReportSuccess() {
        write.lock();
        var reading = agent().ask(() -> read.tryLock(1, TimeUnit.DAYS)).blocked();
        var looking = agent().ask(() -> upgrade.tryLock(1, TimeUnit.DAYS)).blocked();
        write.unlock();
        assertThat(List.of(reading.get(), looking.get())).containsOnly(true);
    }

    @Test
    void errorsAndDescriptionsNameTheModeAndTheHolder() {
        Agent holder = agent().run(write::lock);
        Map.of("read lock", read, "write lock", write, "upgrade lock", upgrade).forEach((mode, view) -> {
            assertThatThrownBy(view::unlock).hasMessageContaining(mode);
            assertThatThrownBy(() -> NonBlocking.run(view::lock)).hasMessageContaining(mode);
            assertThat(holder.call(view::toString))
                    .startsWith(mode)
                    .containsPattern(
                            "locked by agent-0|Locked by thread agent-0|Write locks = 1|^read lock.*Read locks = 0");
        });
        holder.run(upgrade::lock).run(write::unlock);
        assertThat(write.toString()).matches("write lock.*\\[[Uu]nlocked]");
    }

    @Test
    void foreignUnlockChangesNothing() {
        Agent holder = agent().run(upgrade::lock);
        assertThatThrownBy(upgrade::unlock).isInstanceOf(IllegalMonitorStateException.class);
        assertThatThrownBy(() -> holder.run(write::unlock)).isInstanceOf(IllegalMonitorStateException.class);
        assertThat(write.tryLock()).isFalse();
        holder.run(upgrade::unlock);
        assertThat(write.tryLock()).isTrue();
        assertThatThrownBy(upgrade::unlock).isInstanceOf(IllegalMonitorStateException.class);
    }

    @Test
    void writerMayStepDownToTheUpgradeLock() {
        write.lock();
        upgrade.lock();
        write.unlock();
        assertThat(agent().<Boolean>call(write::tryLock)).isFalse();
        assertThat(agent().<Boolean>call(read::tryLock)).isTrue();
    }

    @Test
    @SuppressWarnings("WaitNotInLoop")
    void conditionWaitGivesUpAndRestoresEveryMode() {
        Condition condition = write.newCondition();
        Agent waiter = agent().run(upgrade::lock).run(write::lock).run(read::lock);
        var wait = waiter.start(condition::await).blocked();
        write.lock();
        condition.signal();
        write.unlock();
        wait.get();
        waiter.run(write::unlock).run(read::unlock);
        assertThat(write.tryLock()).isFalse();
        waiter.run(upgrade::unlock);
        assertThat(write.tryLock()).isTrue();
    }
}
