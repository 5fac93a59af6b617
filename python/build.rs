//! Names the release of Python as `cfg`s, such as `Py_3_14`.

fn main() {
    pyo3_build_config::use_pyo3_cfgs();
}
