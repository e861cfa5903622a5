package sample.inside;

import dev.latchkey.locks.ReentrantParkingLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.ReentrantLock;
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
        lock.lock();
        Thread victim = new Thread(this::innocent);
        victim.start();
        while (!lock.hasQueuedThreads()) {
            Thread.sleep(1);
        }
        Thread.sleep(300);
        lock.unlock();
        victim.join();
    }

    private void innocent() {
        lock.lock();
        lock.unlock();
    }
}
