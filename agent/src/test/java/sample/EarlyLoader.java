package sample;

import dev.latchkey.locks.ParkingLock;
import java.io.File;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;

/** A system class loader whose constructor has a subclass of Thread take a lock of the library's. */
public final class EarlyLoader extends URLClassLoader {
    public EarlyLoader(ClassLoader parent) throws InterruptedException {
        super(new URL[0], parent);
        Thread early = new Thread() {
            @Override
            public void run() {
                new ParkingLock().lock();
                System.out.println("locked");
            }
        };
        early.start();
        early.join();
    }

    /** The JVM adds an agent's jar through this. */
    void appendToClassPathForInstrumentation(String jar) throws MalformedURLException {
        addURL(new File(jar).toURI().toURL());
    }
}
