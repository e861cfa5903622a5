package dev.latchkey.benchmarks.paired;

import static java.util.Objects.requireNonNull;

import dev.latchkey.benchmarks.Subjects;
import java.io.IOException;
import java.io.InputStream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;

/** Loads a copy of the loads for one subject, and of the running JDK's blocking queues over that subject's lock. */
final class OwnCopy extends ClassLoader {
    private static final String LOADS = "dev.latchkey.benchmarks.loads.";
    private static final String JDK = "java/util/concurrent/";
    private static final String COPIED = "copied/";

    private final String subject;

    private OwnCopy(String subject) {
        super(OwnCopy.class.getClassLoader());
        this.subject = subject;
    }

    static Load create(String load, String subject, int threads) throws ReflectiveOperationException {
        return (Load) new OwnCopy(subject)
                .loadClass(LOADS + "Loads")
                .getMethod("create", String.class, String.class, int.class)
                .invoke(null, load, subject, threads);
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        String path = name.replace('.', '/');
        if (!name.startsWith(LOADS) && !path.startsWith(COPIED)) {
            return super.loadClass(name, resolve);
        }
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            if (loaded != null) {
                return loaded;
            }
            byte[] bytes = path.startsWith(COPIED) ? withLockSwapped(read(path.replace(COPIED, JDK))) : read(path);
            return defineClass(name, bytes, 0, bytes.length);
        }
    }

    private byte[] read(String path) throws ClassNotFoundException {
        try (InputStream in = getParent().getResourceAsStream(path + ".class")) {
            return requireNonNull(in, path).readAllBytes();
        } catch (IOException e) {
            throw new ClassNotFoundException(path, e);
        }
    }

    private byte[] withLockSwapped(byte[] original) {
        String lock = Subjects.lock(subject).getClass().getName().replace('.', '/');
        ClassWriter copy = new ClassWriter(0);
        Remapper names = new Remapper(Opcodes.ASM9) {
            @Override
            public String map(String name) {
                if (name.equals(JDK + "locks/ReentrantLock")) {
                    return lock;
                }
                return name.matches(JDK + "(Array|Linked)Blocking.*") ? name.replace(JDK, COPIED) : name;
            }
        };
        new ClassReader(original).accept(new ClassRemapper(copy, names), 0);
        return copy.toByteArray();
    }
}
