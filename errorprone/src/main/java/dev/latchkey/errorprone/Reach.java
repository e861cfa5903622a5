package dev.latchkey.errorprone;

import com.google.errorprone.VisitorState;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.ArrayAccessTree;
import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.ConditionalExpressionTree;
import com.sun.source.tree.EnhancedForLoopTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MemberReferenceTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.NewClassTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Type;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import javax.lang.model.element.ElementKind;
import javax.lang.model.type.TypeKind;
import org.jspecify.annotations.Nullable;

/** Which expressions in some code lead to a given value: to it, to a view or a wrapper of it, or to a part of it. */
final class Reach {
    /** Calls into other methods are followed this deep. */
    private static final int DEEPEST = 3;

    private static final String VIEWS =
            "keySet|values|entrySet|sub(List|Map|Set)|(head|tail)(Map|Set)|reversed|descending\\w+|navigableKeySet|sequenced\\w+|\\w*[iI]terator|spliterator|\\w*[sS]tream|chars|codePoints|array|duplicate|slice|asReadOnlyBuffer";
    private static final String PARTS =
            "get|get(First|Last|OrDefault|Value|Key)|peek\\w*|element|first|last|(first|last|floor|ceiling|lower|higher)Entry|next|previous|computeIfAbsent|orElse\\w*|find(First|Any)|min|max|append";
    private static final String WRAPPERS =
            "(unmodifiable|synchronized|checked)\\w*|enumeration|asList|stream|wrap|of|ofNullable|entry|singleton\\w*|concat|requireNonNull\\w*|completedFuture";

    private final Predicate<Tree> isRoot;
    private final Set<Symbol> aliases = new HashSet<>();

    /** Variables that hold something new, which has kept what is reached. */
    private final Set<@Nullable Symbol> wrappers = new HashSet<>();

    private final VisitorState state;
    private final int depth;

    /** {@code code} is searched for the variables that come to hold what is reached. */
    Reach(Tree code, Predicate<Tree> isRoot, VisitorState state, int depth) {
        this.isRoot = isRoot;
        this.state = state;
        this.depth = depth;
        Source.all(Tree.class, code).forEach(this::noteAliases);
    }

    static Reach of(Hold hold, VisitorState state) {
        return new Reach(hold.tree(), hold::isValue, state, 0);
    }

    /** What leads, inside {@code method}, to its receiver or, if {@code index} is not negative, to that argument. */
    @Nullable
    Reach inside(MethodTree method, int index) {
        if (depth == DEEPEST || index >= method.getParameters().size()) {
            return null;
        }
        Symbol parameter =
                index < 0 ? null : ASTHelpers.getSymbol(method.getParameters().get(index));
        return new Reach(
                method.getBody(),
                tree -> parameter == null ? isOwnState(tree) : parameter.equals(Source.variable(tree)),
                state,
                depth + 1);
    }

    private static boolean isOwnState(Tree tree) {
        Symbol variable = tree instanceof IdentifierTree ? Source.variable(tree) : null;
        return variable != null && variable.getKind() == ElementKind.FIELD && !ASTHelpers.isStatic(variable);
    }

    private void noteAliases(Tree tree) {
        if (tree instanceof VariableTree variable && leadsTo(variable.getInitializer())) {
            addAlias(variable);
        } else if (tree instanceof VariableTree variable
                && exposes(variable.getInitializer())
                && ASTHelpers.isConsideredFinal(ASTHelpers.getSymbol(variable))) {
            wrappers.add(ASTHelpers.getSymbol(variable));
        } else if (tree instanceof EnhancedForLoopTree loop && leadsTo(loop.getExpression())) {
            addAlias(loop.getVariable());
        } else if (tree instanceof MethodInvocationTree call
                && Source.isFromJdk(ASTHelpers.getSymbol(call))
                && leadsTo(ASTHelpers.getReceiver(call))) {
            call.getArguments().stream()
                    .filter(LambdaExpressionTree.class::isInstance)
                    .flatMap(lambda -> ((LambdaExpressionTree) lambda).getParameters().stream())
                    .forEach(this::addAlias);
        }
    }

    private void addAlias(VariableTree declared) {
        Symbol variable = ASTHelpers.getSymbol(declared);
        if (ASTHelpers.isConsideredFinal(variable)) {
            aliases.add(variable);
        }
    }

    /** Whether whoever has {@code expression} can see a later change of the value. */
    boolean exposes(@Nullable Tree expression) {
        Tree tree = Source.bare(expression);
        if (tree instanceof ConditionalExpressionTree choice) {
            return exposes(choice.getTrueExpression()) || exposes(choice.getFalseExpression());
        }
        if (tree instanceof MemberReferenceTree reference) {
            return exposes(reference.getQualifierExpression());
        }
        Tree code = tree instanceof NewClassTree creation
                ? creation.getClassBody()
                : tree instanceof LambdaExpressionTree ? tree : null;
        if (code != null) {
            return Api.contains(code, each -> (each instanceof IdentifierTree || isRoot.test(each)) && exposes(each));
        }
        if (tree instanceof NewClassTree
                || (tree instanceof MethodInvocationTree call
                        && ASTHelpers.getSymbol(call).isStatic())) {
            return wraps((ExpressionTree) tree);
        }
        return wrappers.contains(Source.variable(tree))
                || (leadsTo(tree) && Mutability.isLive(ASTHelpers.getType(tree), state));
    }

    /** Whether {@code expression} is reached from the value, whatever its type. */
    boolean leadsTo(@Nullable Tree expression) {
        Tree tree = Source.bare(expression);
        if (tree == null) {
            return false;
        }
        if (isRoot.test(tree) || (tree instanceof IdentifierTree && aliases.contains(ASTHelpers.getSymbol(tree)))) {
            return true;
        }
        if (tree instanceof ConditionalExpressionTree choice) {
            return leadsTo(choice.getTrueExpression()) || leadsTo(choice.getFalseExpression());
        }
        if (tree instanceof ArrayAccessTree element) {
            return leadsTo(element.getExpression());
        }
        if (tree instanceof MemberSelectTree member) {
            Symbol field = Source.variable(member);
            return field != null && leadsTo(member.getExpression()) && !Snapshots.isCopied(field, state);
        }
        if (tree instanceof MethodInvocationTree call
                && !ASTHelpers.getSymbol(call).isStatic()) {
            return leadsTo(ASTHelpers.getReceiver(call))
                    && givesReceiver(ASTHelpers.getSymbol(call), ASTHelpers.getType(call));
        }
        return tree instanceof MethodInvocationTree call && wraps(call);
    }

    private boolean wraps(ExpressionTree call) {
        List<? extends ExpressionTree> arguments = call instanceof NewClassTree creation
                ? creation.getArguments()
                : ((MethodInvocationTree) call).getArguments();
        Symbol method = ASTHelpers.getSymbol(call);
        return method != null
                && IntStream.range(0, arguments.size())
                        .anyMatch(i -> exposes(arguments.get(i))
                                && givesArgument(method, i, ASTHelpers.getType(arguments.get(i))));
    }

    /**
     * Whether the result of {@code method} is a view or a part of its receiver, and not a copy or what it has removed.
     */
    boolean givesReceiver(Symbol method, @Nullable Type result) {
        if (Source.isFromJdk(method)) {
            return Source.isCalled(method, VIEWS + "|" + PARTS)
                    || Api.isA(result, "java.util.stream.BaseStream", state);
        }
        MethodTree source = Source.methodOf(method, state);
        if (source == null) {
            return method.owner.getKind() == ElementKind.RECORD
                    && ASTHelpers.getEnclosedElements(method.owner).stream()
                            .anyMatch(field -> field.getKind() == ElementKind.FIELD
                                    && field.name.equals(method.name)
                                    && !Snapshots.isCopied(field, state));
        }
        Reach inner = inside(source, -1);
        return inner != null
                && Source.all(AssignmentTree.class, source)
                        .noneMatch(assigned -> inner.exposes(assigned.getVariable())
                                && !(assigned.getVariable() instanceof ArrayAccessTree))
                && Source.results(source.getBody()).stream()
                        .anyMatch(returned -> inner.exposes(returned)
                                && !(Source.variable(returned) instanceof Symbol.VarSymbol field
                                        && Snapshots.isCopied(field, state)));
    }

    /** Whether the result of a static method or a constructor keeps that argument. */
    boolean givesArgument(Symbol method, int index, @Nullable Type argument) {
        if (Source.isFromJdk(method)) {
            boolean copiesArray = Source.isCalled(method, "of")
                    && argument != null
                    && argument.getKind() == TypeKind.ARRAY
                    && !method.owner.name.toString().matches("Optional|\\w*Stream");
            return !copiesArray
                    && (Source.isCalled(method, WRAPPERS)
                            || (method.isConstructor()
                                    && method.owner
                                            .name
                                            .toString()
                                            .matches("AtomicReference|Simple\\w*Entry|\\w+Writer")));
        }
        MethodTree source = Source.methodOf(method, state);
        Reach inner = source == null ? null : inside(source, index);
        if (source == null || inner == null) {
            return false;
        }
        if (method.isConstructor() && method.owner.getKind() == ElementKind.RECORD) {
            Symbol parameter = ASTHelpers.getSymbol(source.getParameters().get(index));
            return Source.valuesOf(parameter, source.getBody()).stream().allMatch(inner::exposes)
                    && Source.all(AssignmentTree.class, source)
                            .filter(assigned ->
                                    Source.dotted(assigned.getVariable()).equals("this." + parameter.name))
                            .allMatch(assigned -> inner.exposes(assigned.getExpression()));
        }
        return method.isConstructor()
                ? inner.storesInField(source)
                : Source.results(source.getBody()).stream().anyMatch(inner::exposes);
    }

    /** Whether {@code method} assigns that argument to a field, or adds it to a collection there. */
    boolean keepsArgument(Symbol method, int index) {
        if (Source.isFromJdk(method)) {
            return Source.isCalled(method, "add(First|Last)?|offer\\w*|push|put(IfAbsent)?|set|lazySet|complete");
        }
        MethodTree source = Source.methodOf(method, state);
        Reach inner = source == null ? null : inside(source, index);
        return source != null && inner != null && inner.storesInField(source);
    }

    private boolean storesInField(MethodTree source) {
        return Source.all(AssignmentTree.class, source)
                        .anyMatch(assigned -> isField(assigned.getVariable()) && exposes(assigned.getExpression()))
                || Source.all(MethodInvocationTree.class, source)
                        .anyMatch(call -> isField(ASTHelpers.getReceiver(call)) && isKeptBy(call));
    }

    boolean isKeptBy(MethodInvocationTree call) {
        return IntStream.range(0, call.getArguments().size())
                .anyMatch(i -> exposes(call.getArguments().get(i)) && keepsArgument(ASTHelpers.getSymbol(call), i));
    }

    private static boolean isField(@Nullable Tree tree) {
        Symbol variable = Source.variable(tree);
        return variable != null && variable.getKind() == ElementKind.FIELD;
    }
}
