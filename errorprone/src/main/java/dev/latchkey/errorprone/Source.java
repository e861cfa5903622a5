package dev.latchkey.errorprone;

import com.google.errorprone.VisitorState;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.AssignmentTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompoundAssignmentTree;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.ParenthesizedTree;
import com.sun.source.tree.ReturnTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.TypeCastTree;
import com.sun.source.tree.UnaryTree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.TreeScanner;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Symbol.ClassSymbol;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks things up in the code that is being compiled. */
final class Source {
    private static final Set<Tree.Kind> STEPS = Set.of(
            Tree.Kind.PREFIX_INCREMENT,
            Tree.Kind.POSTFIX_INCREMENT,
            Tree.Kind.PREFIX_DECREMENT,
            Tree.Kind.POSTFIX_DECREMENT);

    private Source() {}

    /** {@code root} and every tree inside it, in the order of the text. */
    static Stream<TreePath> paths(TreePath root) {
        Stream.Builder<TreePath> found = Stream.<TreePath>builder().add(root);
        new TreePathScanner<@Nullable Void, @Nullable Void>() {
            @Override
            public @Nullable Void scan(@Nullable Tree tree, @Nullable Void unused) {
                if (tree != null) {
                    found.add(new TreePath(getCurrentPath(), tree));
                }
                return super.scan(tree, null);
            }
        }.scan(root, null);
        return found.build();
    }

    static <T extends Tree> Stream<T> all(Class<T> kind, Tree root) {
        Stream.Builder<T> found = Stream.builder();
        Api.contains(root, tree -> {
            if (kind.isInstance(tree)) {
                found.add(kind.cast(tree));
            }
            return false;
        });
        return found.build();
    }

    static TreePath file(VisitorState state) {
        return new TreePath(state.getPath().getCompilationUnit());
    }

    static boolean isCalled(Symbol symbol, String pattern) {
        return symbol.getSimpleName().toString().matches(pattern);
    }

    static boolean isFromJdk(Symbol member) {
        return member.owner.getQualifiedName().toString().startsWith("java.");
    }

    static @Nullable Tree bare(@Nullable Tree tree) {
        return tree instanceof ParenthesizedTree inner
                ? bare(inner.getExpression())
                : tree instanceof TypeCastTree cast ? bare(cast.getExpression()) : tree;
    }

    /** The variable that an expression names, if that is all it does. */
    static @Nullable Symbol variable(@Nullable Tree tree) {
        Tree bare = bare(tree);
        return (bare instanceof IdentifierTree || bare instanceof MemberSelectTree)
                        && ASTHelpers.getSymbol(bare) instanceof Symbol.VarSymbol variable
                ? variable
                : null;
    }

    /** The dotted name that an expression is, or a question mark for any other. */
    static String dotted(Tree tree) {
        return tree instanceof IdentifierTree name
                ? name.getName().toString()
                : tree instanceof MemberSelectTree member
                        ? dotted(member.getExpression()) + "." + member.getIdentifier()
                        : "?";
    }

    /** What an assignment of any kind writes. */
    static @Nullable ExpressionTree targetOf(Tree tree) {
        if (tree instanceof AssignmentTree assignment) {
            return assignment.getVariable();
        }
        if (tree instanceof CompoundAssignmentTree assignment) {
            return assignment.getVariable();
        }
        return (tree instanceof UnaryTree step && STEPS.contains(step.getKind())) ? step.getExpression() : null;
    }

    /** Whatever is assigned to {@code variable} within {@code root}. */
    static List<ExpressionTree> valuesOf(Symbol variable, Tree root) {
        return Stream.concat(
                        all(VariableTree.class, root)
                                .filter(declared -> variable.equals(ASTHelpers.getSymbol(declared)))
                                .map(VariableTree::getInitializer),
                        all(AssignmentTree.class, root)
                                .filter(assigned -> variable.equals(variable(assigned.getVariable())))
                                .map(AssignmentTree::getExpression))
                .filter(Objects::nonNull)
                .toList();
    }

    /** Null for a class that comes from a class file. */
    static @Nullable ClassTree classOf(Symbol member, VisitorState state) {
        return member.owner instanceof ClassSymbol owner && !isFromJdk(member)
                ? ASTHelpers.findClass(owner, state)
                : null;
    }

    /** Null where there is no source, as for the accessor that a record is given. */
    static @Nullable MethodTree methodOf(Symbol method, VisitorState state) {
        ClassTree owner = classOf(method, state);
        return owner == null
                ? null
                : owner.getMembers().stream()
                        .filter(MethodTree.class::isInstance)
                        .map(MethodTree.class::cast)
                        .filter(member ->
                                member.getBody() != null && method.equals(ASTHelpers.getDeclaredSymbol(member)))
                        .findFirst()
                        .orElse(null);
    }

    /** What the body of a method or a lambda gives back. */
    static List<Tree> results(Tree body) {
        if (body instanceof ExpressionTree) {
            return List.of(body);
        }
        List<Tree> results = new ArrayList<>();
        new TreeScanner<@Nullable Void, @Nullable Void>() {
            @Override
            public @Nullable Void scan(@Nullable Tree tree, @Nullable Void unused) {
                if (tree instanceof ReturnTree returned && returned.getExpression() != null) {
                    results.add(returned.getExpression());
                }
                return tree instanceof LambdaExpressionTree || tree instanceof ClassTree
                        ? null
                        : super.scan(tree, null);
            }
        }.scan(body, null);
        return results;
    }
}
