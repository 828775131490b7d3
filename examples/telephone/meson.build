example_telephone = executable('telephone', 'telephone.c', dependencies: librtm_dep)
