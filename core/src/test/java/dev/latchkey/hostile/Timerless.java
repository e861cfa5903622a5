package dev.latchkey.hostile;

import java.util.Arrays;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Edits the library so that only an unpark or a timeout ends a sleep, and can delete one of its calls. Releases become
 * volatile writes, since the unfenced ones are meant to lean on a timer.
 */
final class Timerless extends MethodVisitor {
    /** As in {@code WaitQueue.leave:passOn}. */
    private static final String DELETED = System.getProperty("test.deletedCall", "");

    private final String method;

    private Timerless(MethodVisitor next, String method) {
        super(Opcodes.ASM9, next);
        this.method = method;
    }

    /** Runs the main method of the class that the first argument names, with the other arguments. */
    public static void main(String[] args) throws Exception {
        new Instrumenter(Timerless::new).run(args[0], Arrays.copyOfRange(args, 1, args.length));
    }

    @Override
    public void visitCode() {
        super.visitCode();
        if (method.equals("Scheduler.park")) {
            int recheckNanos = 3;
            super.visitLdcInsn(Long.MAX_VALUE);
            super.visitVarInsn(Opcodes.LSTORE, recheckNanos);
        }
    }

    @Override
    public void visitMethodInsn(int opcode, String owner, String name, String descriptor, boolean onInterface) {
        if (DELETED.equals(method + ":" + name)) {
            System.out.println("deleted");
            skip(opcode, descriptor);
        } else if (owner.endsWith("/Watchdog") && (name.equals("summon") || name.equals("signalled"))) {
            skip(opcode, descriptor);
        } else if (owner.endsWith("/ShownHolder") && name.equals("refresh")) {
            skip(opcode, descriptor); // After 90 ms it raises the flag and unparks the line, as a timer would.
        } else {
            boolean unfenced = name.equals("lazySet") || (owner.endsWith("/PaddedLong") && name.equals("setRelease"));
            super.visitMethodInsn(opcode, owner, unfenced ? "set" : name, descriptor, onInterface);
        }
    }

    /** Drops the arguments, and answers true if an answer is due. */
    private void skip(int opcode, String descriptor) {
        Type[] arguments = Type.getArgumentTypes(descriptor);
        for (int i = arguments.length - 1; i >= 0; i--) {
            super.visitInsn(arguments[i].getSize() == 2 ? Opcodes.POP2 : Opcodes.POP);
        }
        if (opcode != Opcodes.INVOKESTATIC) {
            super.visitInsn(Opcodes.POP);
        }
        if (descriptor.endsWith("Z")) {
            super.visitInsn(Opcodes.ICONST_1);
        }
    }
}
