"""Wave theories, regular and irregular, each as a sum of terms.

It may use `common` and the files at the top of `loads`.
"""
