Creator "x"
graph [
  directed 0
  node [ id 1 label "Zo&#235;" ]
  node [ id 2 label "Bo" ]
  node [ id 3 label "Cy" ]
  edge [ source 1 target 2 weight 1.5 ]
  edge [ source 2 target 3 weight 2 ]
]
