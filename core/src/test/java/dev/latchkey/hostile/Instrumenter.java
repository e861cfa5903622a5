package dev.latchkey.hostile;

import dev.latchkey.Mutex;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Method;
import java.net.URL;
import java.util.Arrays;
import java.util.function.BiFunction;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Handle;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Loads the library with calls to {@link Faults} or other edits woven in, and the tests unchanged beside it. */
final class Instrumenter extends ClassLoader {
    private static final String FAULTS = Type.getInternalName(Faults.class);
    private static final String LIBRARY = Fork.location(Mutex.class).toString();

    /** Takes the next visitor and the method's name, as in {@code Scheduler.park}. */
    private final BiFunction<MethodVisitor, String, MethodVisitor> weaver;

    Instrumenter(BiFunction<MethodVisitor, String, MethodVisitor> weaver) {
        super(Instrumenter.class.getClassLoader());
        this.weaver = weaver;
    }

    /** Runs the main method of the class that the first argument names, with the other arguments. */
    public static void main(String[] args) throws Exception {
        new Instrumenter(Weaver::new).run(args[0], Arrays.copyOfRange(args, 1, args.length));
    }

    void run(String program, String[] arguments) throws Exception {
        Thread.currentThread().setContextClassLoader(this);
        Method main = loadClass(program).getMethod("main", String[].class);
        main.setAccessible(true);
        main.invoke(null, (Object) arguments);
    }

    @Override
    protected synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        URL file = name.startsWith("dev.latchkey.") ? getResource(name.replace('.', '/') + ".class") : null;
        if (file == null) {
            return super.loadClass(name, resolve);
        }
        Class<?> loaded = findLoadedClass(name);
        if (loaded != null) {
            return loaded;
        }
        try (InputStream in = file.openStream()) {
            boolean woven = file.toString().contains(LIBRARY) || name.equals(BrokenLock.class.getName());
            byte[] code = woven ? weave(in.readAllBytes()) : in.readAllBytes();
            return defineClass(name, code, 0, code.length);
        } catch (IOException e) {
            throw new ClassNotFoundException(name, e);
        }
    }

    private byte[] weave(byte[] code) {
        ClassReader reader = new ClassReader(code);
        String type = reader.getClassName().substring(reader.getClassName().lastIndexOf('/') + 1);
        ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public MethodVisitor visitMethod(
                            int access, String name, String descriptor, String signature, String[] thrown) {
                        MethodVisitor plain = super.visitMethod(access, name, descriptor, signature, thrown);
                        // The frames below StackRoom.reserve are all alike, so its own points stand for them.
                        boolean skipped = type.equals("StackRoom") && !name.matches("reserve(ForAFewCalls)?");
                        return skipped ? plain : weaver.apply(plain, type + "." + name);
                    }
                },
                0);
        return writer.toByteArray();
    }

    private static final class Weaver extends MethodVisitor {
        private final String method;

        Weaver(MethodVisitor next, String method) {
            super(Opcodes.ASM9, next);
            this.method = method;
        }

        private void call(String hook, String descriptor) {
            super.visitMethodInsn(Opcodes.INVOKESTATIC, FAULTS, hook, descriptor, false);
        }

        private void point(String hook, String what) {
            super.visitLdcInsn(method + what);
            call(hook, "(Ljava/lang/String;)V");
        }

        @Override
        public void visitCode() {
            super.visitCode();
            point("entering", "");
            switch (method) {
                case "Scheduler.park" -> {
                    int recheckNanos = 3;
                    super.visitVarInsn(Opcodes.LLOAD, recheckNanos);
                    call("recheck", "(J)J");
                    super.visitVarInsn(Opcodes.LSTORE, recheckNanos);
                    call("sleeping", "()V");
                }
                case "Scheduler.parkUntil" -> {
                    int epochMillis = 1;
                    super.visitVarInsn(Opcodes.LLOAD, epochMillis);
                    call("parkingUntil", "(J)J");
                    super.visitVarInsn(Opcodes.LSTORE, epochMillis);
                }
                case "Scheduler.nap", "Scheduler.yieldProcessor" -> call("sleeping", "()V");
                case "Daemons.create" -> call("makingThread", "()V");
                case "Scheduler.pause" -> call("pausing", "()V");
                case "Scheduler.unpark" -> {
                    super.visitVarInsn(Opcodes.ALOAD, 0);
                    call("unparking", "(Ljava/lang/Thread;)V");
                }
                default -> {}
            }
        }

        @Override
        public void visitInsn(int opcode) {
            if (opcode == Opcodes.RETURN && method.equals("Scheduler.park")) {
                call("woken", "()V");
            } else if (opcode == Opcodes.RETURN && method.startsWith("StackRoom.")) {
                call("reserved", "()V");
            } else if (opcode == Opcodes.IRETURN && method.equals("Scheduler.spinRounds")) {
                call("spinRounds", "(I)I");
            } else if (opcode == Opcodes.ARETURN && method.equals("Scheduler.now")) {
                call("now", "(Ljava/time/Instant;)Ljava/time/Instant;");
            } else if (opcode == Opcodes.LRETURN && method.equals("Scheduler.nanoTime")) {
                call("nanoTime", "(J)J");
            }
            super.visitInsn(opcode);
        }

        @Override
        public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean onInterface) {
            if (!owner.startsWith("dev/latchkey/")) {
                String callee = " calling " + owner.substring(owner.lastIndexOf('/') + 1) + "." + name;
                point("calling", callee);
                boolean setsTimer = method.equals("Scheduler.nap") && name.equals("parkNanos"); // On a virtual thread.
                if (setsTimer
                        || name.equals("clone")
                        || (name.equals("valueOf") && !owner.equals("java/lang/Boolean"))) {
                    point("allocating", callee);
                }
            }
            super.visitMethodInsn(opcode, owner, name, descriptor, onInterface);
        }

        @Override
        public void visitInvokeDynamicInsn(String name, String descriptor, Handle bootstrap, Object... arguments) {
            // Even a lambda that captures nothing allocates when it is linked.
            point("allocating", " linking " + name);
            super.visitInvokeDynamicInsn(name, descriptor, bootstrap, arguments);
        }

        @Override
        public void visitTypeInsn(int opcode, String type) {
            super.visitTypeInsn(opcode, type); // First, since stack map frames name a NEW by its label.
            if (opcode == Opcodes.NEW || opcode == Opcodes.ANEWARRAY) {
                point("allocating", " making " + type);
            }
        }

        @Override
        public void visitIntInsn(int opcode, int operand) {
            super.visitIntInsn(opcode, operand);
            if (opcode == Opcodes.NEWARRAY) {
                point("allocating", " making an array");
            }
        }
    }
}
