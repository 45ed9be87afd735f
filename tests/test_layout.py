"""The shape of the source."""

import graphlib

import grimp


def test_no_files_import_each_other_in_a_circle():
    graph = grimp.build_graph("arcloom", cache_dir=None)
    # A package's own module only names what its files define.
    files = {name for name in graph.modules if not graph.find_children(name)}
    imports = {name: graph.find_modules_directly_imported_by(name) & files for name in files}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) > 300
