package sample;

import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import sample.inside.Makers;

/** Prints which locks were swapped, with their maker in the kind of class loader that its argument names. */
public final class Swapped {
    private Swapped() {}

    public static void main(String[] args) throws Exception {
        URL[] path = {URI.create(args[1]).toURL()};
        ClassLoader loader = switch (args[0]) {
            case "orphan" -> new URLClassLoader(path, null);
            case "strict" ->
                new URLClassLoader(path, null) {
                    @Override
                    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
                        Class<?> known =
                                name.startsWith("java.") ? super.loadClass(name, resolve) : findLoadedClass(name);
                        return known != null ? known : findClass(name);
                    }
                };
            default -> Swapped.class.getClassLoader();
        };
        List<?> made = (List<?>) loader.loadClass("sample.inside.Makers")
                .getMethod("inEveryWay", int.class)
                .invoke(null, 1);
        System.out.println(made.stream().filter(Swapped::isSwapped).count() + " of " + made.size());
        if (args[0].equals("plain")) {
            System.out.println(isSwapped(new ReentrantLock()) + " " + isSwapped(new Makers.Subclass().inConstructor));
        }
    }

    private static boolean isSwapped(Object lock) {
        return lock.getClass() != ReentrantLock.class && lock.getClass() != ReentrantReadWriteLock.class;
    }
}
