package sample.inside;

import dev.latchkey.locks.ReentrantParkingLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.ReentrantLock;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.StreamHandler;
import org.objectweb.asm.Type;

/** One hold makes a thread wait. Its arguments are files to delete before it ends. */
public final class Ledger {
    private final ReentrantLock lock = new ReentrantLock();

    public static void main(String[] args) throws Exception {
        new Ledger().guilty();
        // The program's own copies of what the agent has too.
        System.out.println(ReentrantParkingLock.class.getClassLoader() == Ledger.class.getClassLoader()
                && Type.class.getClassLoader() == Ledger.class.getClassLoader());
        for (String file : args) {
            Files.delete(Path.of(file));
        }
    }

    private void guilty() throws InterruptedException {
        CountDownLatch logged = slowWaitLogged();
        lock.lock();
        Thread victim = new Thread(this::innocent);
        victim.start();
        while (!lock.hasQueuedThreads()) {
            Thread.sleep(1);
        }
        Thread.sleep(300);
        logged.await();
        lock.unlock();
        victim.join();
    }

    /** Opens once the console has the entry, if there is to be one. */
    private static CountDownLatch slowWaitLogged() {
        CountDownLatch logged = new CountDownLatch(
                System.getProperty("latchkey.slowWait", "off").equals("off") ? 0 : 1);
        Logger.getLogger("").addHandler(new StreamHandler() {
            @Override
            public synchronized void publish(LogRecord entry) {
                if (entry.getLoggerName().equals("dev.latchkey.slowWait")) {
                    logged.countDown();
                }
            }
        });
        return logged;
    }

    private void innocent() {
        lock.lock();
        lock.unlock();
    }
}
