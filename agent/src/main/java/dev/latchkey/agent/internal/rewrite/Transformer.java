package dev.latchkey.agent.internal.rewrite;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.latchkey.agent.internal.log.Findings;
import dev.latchkey.agent.internal.log.Log;
import dev.latchkey.agent.internal.swap.SwappedLock;
import java.lang.instrument.ClassFileTransformer;
import java.security.ProtectionDomain;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Chooses the classes to rewrite. Whatever goes wrong with one, it loads unchanged. */
public final class Transformer implements ClassFileTransformer {
    /** A class that needs a change has this in its constant pool. */
    private static final String MENTION = "java/util/concurrent/locks/Reentrant";

    private final Predicate<String> includes;
    private final Findings findings;

    public Transformer(Predicate<String> includes, Findings findings) {
        this.includes = includes;
        this.findings = findings;
    }

    /** Rewrites a class that makes a lock, so that all which that needs is initialized. */
    public static void rehearse() {
        String lock = Type.getInternalName(ReentrantLock.class);
        ClassWriter writer = new ClassWriter(0);
        writer.visit(Opcodes.V17, 0, "Rehearsal", null, "java/lang/Object", null);
        MethodVisitor code = writer.visitMethod(Opcodes.ACC_STATIC, "make", "()V", null, null);
        code.visitTypeInsn(Opcodes.NEW, lock);
        code.visitMethodInsn(Opcodes.INVOKESPECIAL, lock, "<init>", "()V", false);
        code.visitInsn(Opcodes.RETURN);
        new Transformer(name -> true, new Findings()).rewrite(Transformer.class.getClassLoader(), writer.toByteArray());
    }

    @Override
    public byte @Nullable [] transform(
            Module module,
            @Nullable ClassLoader loader,
            @Nullable String name,
            @Nullable Class<?> redefined,
            @Nullable ProtectionDomain domain,
            byte[] bytes) {
        try {
            // The first test loads no class, since the one being loaded may be one that the rest needs.
            if (isJdkOrOurs(module, name) || !new String(bytes, ISO_8859_1).contains(MENTION)) {
                return null;
            }
            try {
                return rewrite(loader, bytes);
            } catch (RuntimeException e) {
                findings.leftAlone(
                        name == null ? "a class" : name.replace('/', '.'), "it cannot be rewritten (" + e + ")");
            }
        } catch (Throwable anything) {
            Log.failure("a class was loaded unchanged", anything);
        }
        return null;
    }

    private static boolean isJdkOrOurs(Module module, @Nullable String name) {
        String moduleName = module.getName();
        return (moduleName != null && (moduleName.startsWith("java.") || moduleName.startsWith("jdk.")))
                || (name != null && (name.startsWith("jdk/internal/") || name.startsWith("dev/latchkey/agent/")));
    }

    private byte @Nullable [] rewrite(@Nullable ClassLoader loader, byte[] bytes) {
        ClassReader reader = new ClassReader(bytes);
        String className = reader.getClassName().replace('/', '.');
        ClassWriter writer = new ClassWriter(reader, 0); // Computing frames would load classes, and none changes.
        Rewriter rewriter = new Rewriter(writer, includes.test(className), findings);
        reader.accept(rewriter, 0);
        if (!rewriter.changed) {
            return null;
        }
        if (!seesAgent(loader)) {
            findings.leftAlone(
                    className,
                    "its class loader does not delegate dev.latchkey.agent.* to the boot loader"
                            + (rewriter.isView()
                                    ? ". It extends a lock's view, and on a swapped lock it would exclude nobody, so put the code that makes its lock under exclude="
                                    : ""));
            return null;
        }
        byte[] rewritten = writer.toByteArray();
        rewriter.places.forEach(findings::swapped);
        return rewritten;
    }

    private static boolean seesAgent(@Nullable ClassLoader loader) {
        try {
            return Class.forName(SwappedLock.class.getName(), false, loader) == SwappedLock.class;
        } catch (ClassNotFoundException | LinkageError | SecurityException hidden) {
            return false;
        }
    }
}
