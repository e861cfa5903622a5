package dev.latchkey.neighbours;

import dev.latchkey.testing.Jvm;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;

/** The jars that the build has made, and one of the sample application. */
final class Jars {
    private Jars() {}

    /** The jar on the class path whose name starts so. */
    static Path named(String prefix) {
        return Stream.of(Jvm.CLASS_PATH.split(File.pathSeparator))
                .map(Path::of)
                .filter(jar -> jar.getFileName().toString().matches(prefix + "[\\d.]*\\.jar"))
                .findFirst()
                .orElseThrow(() -> new AssertionError("No jar " + prefix + " on the class path"));
    }

    /** The contents of the jar's files whose names match. */
    static Map<String, byte[]> files(Path jar, String pattern) throws IOException {
        Map<String, byte[]> files = new TreeMap<>();
        try (JarFile file = new JarFile(jar.toFile())) {
            for (JarEntry entry : file.stream()
                    .filter(each -> each.getName().matches(pattern))
                    .toList()) {
                files.put(entry.getName(), file.getInputStream(entry).readAllBytes());
            }
        }
        return files;
    }

    static Map<String, ClassNode> classes(Path jar) throws IOException {
        Map<String, ClassNode> classes = new TreeMap<>();
        for (byte[] code : files(jar, ".*/.*\\.class").values()) {
            ClassNode type = new ClassNode();
            new ClassReader(code).accept(type, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
            classes.put(type.name.replace('/', '.'), type);
        }
        return classes;
    }

    static Path ofTour(Path folder, Map<String, String> headers) throws Exception {
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
        headers.forEach(manifest.getMainAttributes()::putValue);
        Path jar = folder.resolve("tour.jar");
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest);
                Stream<Path> classes = Files.list(Path.of(Jvm.homeOf(app.Tour.class), "app"))) {
            for (Path file : classes.toList()) {
                out.putNextEntry(new JarEntry("app/" + file.getFileName()));
                Files.copy(file, out);
            }
        }
        return jar;
    }
}
