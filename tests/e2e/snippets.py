"""Tiny C files that include no system header, and so are quick to check."""

import json

NODE = "struct node { struct node *next; };\n"


def correct(name="clear"):
    return f"/*@ requires \\valid(p); */\nvoid {name}(struct node *p) {{ p->next = 0; }}\n"


def faulty(name="crash"):
    """Its null-deref is on its second line."""
    return f"/*@ requires p == NULL; */\nvoid {name}(struct node *p) {{ p->next = 0; }}\n"


def unmodelled(name="strange"):
    return correct(name).replace("p->next = 0;", '__asm__("nop" : "+r"(p));')


def correct_if(condition, name="clear"):
    """Proved if the preprocessor finds the condition true, and violated otherwise."""
    return f"#if {condition}\n{correct(name)}#else\n{faulty(name)}#endif\n"


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(text if isinstance(text, bytes) else text.encode())


def write_database(folder, commands):
    """`commands` are pairs of a file and the flags for it, both as seen from build/."""
    entries = [{"directory": str(folder / "build"), "file": file, "command": f"{flags} -c {file}"}
               for file, flags in commands]
    write(folder, {"build/compile_commands.json": json.dumps(entries)})
